import { type ReactNode, useMemo, useState } from 'react';
import type { Picture } from '../../../ops/image/bitmap.ts';
import { heatPicture, peakOf } from '../../../ops/image/heat.ts';
import type { Entry } from '../../../ops/inspection/matrix-side.ts';
import { useResults } from '../../engine/results.ts';
import { Chooser } from '../../widgets/Chooser.tsx';
import { formatValue } from '../../widgets/format.ts';
import type { InspectedSide, Matrices } from '../../worker/inspect-matrices.ts';
import { channelLabel, exactValue } from '../channel-label.ts';
import { HeatLegend } from '../HeatLegend.tsx';
import { Stage } from '../Stage.tsx';
import { EntryMaps, type NamedSide } from './EntryMaps.tsx';
import type { Side } from './sides.ts';
import { useMatrices } from './use-matrices.ts';

import './matrices.css';

type Shown = Side | 'difference';
type Found = InspectedSide & NamedSide & { side: Side };

const TITLES: Record<Shown, string> = { exemplar: 'Exemplar', candidate: 'Candidate', difference: 'Difference' };

/** The exemplar's and the candidate's, as far as they exist and have the same channels as the node's own. */
function comparable(matrices: Matrices | undefined, own: Side | undefined): Found[] {
  const first = matrices?.[own ?? 'exemplar'] ?? matrices?.exemplar ?? matrices?.candidate;
  return (['exemplar', 'candidate'] as const).flatMap((side) => {
    const found = matrices?.[side];
    const fits = found && JSON.stringify([found.layer, found.model]) === JSON.stringify([first?.layer, first?.model]);
    return fits ? [{ ...found, side, title: TITLES[side] }] : [];
  });
}

/** With one side it draws that, whatever is wanted. The two sides share a scale. */
function draw(sides: Found[], wanted: Shown): { shown: Shown; values: Float32Array; peak: number; picture: Picture } {
  const shown = sides.length > 1 ? wanted : sides[0].side;
  const { channels } = sides[0].layer;
  const values =
    sides.find(({ side }) => side === shown)?.matrix ?? sides[1].matrix.map((value, i) => value - sides[0].matrix[i]);
  const peak = shown === 'difference' ? peakOf(values) : peakOf(...sides.map(({ matrix }) => matrix));
  // The root brings out the faint entries.
  const levelAt = (i: number): number => Math.sign(values[i]) * Math.sqrt(Math.abs(values[i]) / (peak || 1));
  return { shown, values, peak, picture: heatPicture({ width: channels, height: channels }, levelAt) };
}

function EntryValues({ sides, entry: [row, column] }: { sides: Found[]; entry: Entry }): ReactNode {
  const [{ model, layer }] = sides;
  const values = sides.map(({ matrix }) => matrix[row * layer.channels + column]);
  const named = sides.map(({ side }, i) => `${side} ${exactValue(values[i])}`);
  if (values.length > 1) named.push(`difference ${formatValue(values[1] - values[0])}`);
  return (
    <>
      <span>
        {layer.name}: {channelLabel(model, layer, row)} × {channelLabel(model, layer, column)}
      </span>{' '}
      <b>{named.join(', ')}</b>
    </>
  );
}

function remarksOn(sides: Found[], lacksCandidate: boolean): string {
  return [
    sides.some(({ atStart }) => atStart) && "The candidate is the solver's start.",
    sides.some(({ windowed }) => windowed) && 'Measured on the middle of the picture, to fit in memory.',
    lacksCandidate && "The candidate's side appears once a solver gives it a picture.",
  ]
    .filter(Boolean)
    .join(' ');
}

/** A node's Gram or covariance matrices, with the maps behind the chosen entry. */
export default function MatrixView({ id }: { id: string }): ReactNode {
  const [layerName, setLayer] = useState<string>();
  const [entry, setEntry] = useState<Entry>();
  const [hovered, setHovered] = useState<Entry>();
  const [chosen, setChosen] = useState<Shown>();
  const { matrices, problem, query, own } = useMatrices(id, layerName, entry);
  const busy = useResults((results) => results.busy);
  const sides = useMemo(() => comparable(matrices, own), [matrices, own]);
  const wanted = chosen ?? own ?? 'difference';
  const drawn = useMemo(() => (sides.length > 0 ? draw(sides, wanted) : undefined), [sides, wanted]);

  if (problem && !busy) return <p className="stage-text failure">{problem}</p>;
  if (!drawn)
    return (
      <p className="stage-text muted" role="status">
        {matrices && !busy
          ? 'The matrices appear once a solver gives the candidate a picture.'
          : 'Reading the matrices…'}
      </p>
    );
  const [{ layer, layers }] = sides;
  const { channels } = layer;
  const [pointed, selected] = [hovered, entry].map((at) => (at?.every((index) => index < channels) ? at : undefined));
  const described = pointed ?? selected;
  const chooseLargest = (): void => {
    const peak = peakOf(drawn.values);
    const at = Math.max(
      0,
      drawn.values.findIndex((value) => Math.abs(value) === peak),
    );
    setEntry([Math.floor(at / channels), at % channels]);
  };
  const remarks = remarksOn(sides, query?.candidate !== undefined && !matrices?.candidate);
  return (
    <div className="matrices">
      <div className="matrices-bar">
        <Chooser
          label="Layer to show"
          options={layers.map((name) => [name, name])}
          value={layer.name}
          onChange={(name) => {
            setLayer(name);
            setEntry(undefined);
          }}
        />
        {sides.length > 1 && (
          <div className="segmented" role="group" aria-label="Matrix to show">
            {(Object.keys(TITLES) as Shown[]).map((option) => (
              <button
                key={option}
                aria-pressed={option === drawn.shown}
                title={option === 'difference' ? "The candidate's matrix less the exemplar's" : undefined}
                onClick={() => setChosen(option)}
              >
                {TITLES[option]}
              </button>
            ))}
          </div>
        )}
      </div>
      <div className="matrices-body">
        <div className="matrix">
          <div className="stage">
            <Stage
              key={channels}
              picture={drawn.picture}
              width={channels}
              height={channels}
              label="The matrix. The arrow keys choose an entry."
              onProbe={(pixel) => setHovered(pixel && [pixel[1], pixel[0]])}
              selection={{ pixel: selected && [selected[1], selected[0]], onSelect: ([x, y]) => setEntry([y, x]) }}
            />
          </div>
          <p title="Colours follow the square root of an entry, which brings out the faint ones.">
            <HeatLegend low={drawn.values.some((value) => value < 0) ? -drawn.peak : 0} peak={drawn.peak} />
            <button className="link" onClick={chooseLargest}>
              Largest
            </button>
          </p>
        </div>
        {selected && <EntryMaps sides={sides} />}
      </div>
      <output className="entry-values" aria-label="Entry values" aria-live={pointed ? 'off' : 'polite'}>
        {described ? (
          <EntryValues sides={sides} entry={described} />
        ) : (
          'Each row and column is a channel. Click an entry to see its two channels, and where they fire together.'
        )}
      </output>
      {remarks && <p className="note">{remarks}</p>}
    </div>
  );
}
