import { type ReactNode, useState } from 'react';
import type { ShownCosts, ShownTrace } from '../../nodes/solvers/copy-steps/step-frame.ts';
import type { Position } from '../../ops/copying/steps.ts';
import type { Point } from '../../ops/geometry/homography.ts';
import { notify } from '../shell/notify.ts';
import { HeatLegend } from '../viewer/HeatLegend.tsx';
import { MarkedPicture } from '../viewer/MarkedPicture.tsx';
import { Chooser } from '../widgets/Chooser.tsx';
import { formatValue } from '../widgets/format.ts';
import { listCandidates, roundedCost } from './candidates.ts';
import { boxPath, Outline, Tag } from './marks.tsx';
import { Figure, StepPanel } from './StepPanel.tsx';

const TITLE = 'What each source would cost';

interface Props {
  trace: ShownTrace;
  onPage: (page: number) => void;
  onPick: (position: Position) => void;
}

function Maps({ trace, costs: map, onPage, onPick }: Props & { costs: ShownCosts }): ReactNode {
  const { exemplar, offsets, page, low, high } = map;
  const [pointed, setPointed] = useState<Point>();
  const drawn = offsets ? map : exemplar;
  const left = offsets ? 0 : Math.floor(map.left);
  const top = offsets ? 0 : Math.floor(map.top);
  const positionOf = ([x, y]: Point): Position => ({ x: x - left, y: y - top, page });
  const costAt = ({ x, y }: Position): number =>
    x >= 0 && y >= 0 && x < map.width && y < map.height ? map.costs[y * map.width + x] : Infinity;
  const pick = (pixel: Point): void => {
    if (costAt(positionOf(pixel)) < Infinity) onPick(positionOf(pixel));
    else notify({ kind: 'hint', message: 'Nothing may be copied from there: it is barred, or too near the edge.' });
  };
  const { chosen } = trace;
  const listed = listCandidates(trace)
    .filter(({ candidate, isChosen }) => candidate.page === page && (isChosen || high > low))
    .sort((a, b) => Number(a.isChosen) - Number(b.isChosen));
  const side = Math.max(drawn.width, drawn.height);
  const at = pointed && positionOf(pointed);
  const cost = at && costAt(at);
  const pointing = { onPoint: setPointed, onPick: pick, start: [chosen.x + left, chosen.y + top] as const };
  const what = offsets ? 'shift of the photo' : `place in the photo`;
  const meaning =
    high > low ? `Each ${what} is compared with the known pixels. Bright fits best.` : `Every ${what} costs the same.`;
  return (
    <StepPanel
      number={2}
      title={TITLE}
      tools={
        <Chooser
          label="Version of the photo"
          title="The photo is also searched mirrored, turned or scaled"
          options={trace.pages.map((other) => [String(other), other === 0 ? 'As it is' : `Version ${other + 1}`])}
          value={String(page)}
          onChange={(value) => onPage(Number(value))}
        />
      }
      caption={
        cost === undefined
          ? `${meaning} Click one to use it.`
          : cost < Infinity
            ? `This ${what} costs ${formatValue(roundedCost(cost))}. Click to use it.`
            : 'Nothing may be copied from here.'
      }
    >
      <Figure
        label={
          <>
            {high > low ? (
              <HeatLegend low={roundedCost(low)} peak={high} falling />
            ) : (
              `${formatValue(roundedCost(low))} everywhere`
            )}
            {map.hasBarred && <span className="barred-key">barred</span>}
          </>
        }
      >
        <MarkedPicture
          picture={map.picture}
          width={drawn.width}
          height={drawn.height}
          label="The cost map"
          {...pointing}
        >
          {listed.map(({ candidate: { x, y }, isChosen, tag }) => {
            const kind = isChosen ? 'chosen' : 'other';
            const radius = side / 45;
            const across = x + left + 0.5;
            const down = y + top + 0.5;
            const away = (place: number, length: number): number => place + (place < length / 5 ? 2 : -2) * radius;
            return (
              <g key={tag}>
                <Outline
                  kind={kind}
                  path={boxPath({ left: across - radius, top: down - radius, width: 2 * radius, height: 2 * radius })}
                />
                <Tag x={away(across, drawn.width)} y={away(down, drawn.height)} side={side} kind={kind}>
                  {tag}
                </Tag>
              </g>
            );
          })}
        </MarkedPicture>
      </Figure>
      <Figure label={`The photo, ${exemplar.width}×${exemplar.height}`}>
        <MarkedPicture {...exemplar} label="The photo, with the candidates" {...(!offsets && pointing)}>
          {!offsets &&
            listed.map(({ candidate: { source }, isChosen, tag }) => {
              const inset = side / 28;
              const kind = isChosen ? 'chosen' : 'other';
              return (
                <g key={tag}>
                  <Outline kind={kind} path={boxPath(source)} />
                  <Tag x={Math.max(inset, source.left)} y={Math.max(inset, source.top)} side={side} kind={kind}>
                    {tag}
                  </Tag>
                </g>
              );
            })}
          {offsets && chosen.page === page && <Outline kind="chosen" path={boxPath(chosen.source)} />}
          {!offsets && at && cost !== Infinity && (
            <Outline
              kind="place"
              path={boxPath({
                ...chosen.source,
                left: chosen.source.left + at.x - chosen.x,
                top: chosen.source.top + at.y - chosen.y,
              })}
            />
          )}
        </MarkedPicture>
      </Figure>
    </StepPanel>
  );
}

export function CostPanel(props: Props): ReactNode {
  const { costs } = props.trace;
  if (costs) return <Maps {...props} costs={costs} />;
  return (
    <StepPanel number={2} title={TITLE} caption="This step compares nothing.">
      {null}
    </StepPanel>
  );
}
