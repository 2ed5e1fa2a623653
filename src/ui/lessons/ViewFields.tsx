import type { ReactNode } from 'react';
import type { LessonView } from '../../graph-runtime/document/schema.ts';
import { STEPPED_TYPES } from '../../nodes/parts/stepped-types.ts';
import { useScope } from '../documents/scope.ts';
import { useProducer } from '../engine/producer.ts';
import { titleOf, useGraphNode } from '../graph/nodes.ts';
import { useStepping } from '../stepping/step-store.ts';
import { hasMatrices } from '../viewer/matrices/shows-matrices.ts';
import { useMatrices } from '../viewer/matrices/use-matrices.ts';
import { isOverlayPort } from '../viewer/OverlayStage.tsx';
import { Chooser } from '../widgets/Chooser.tsx';

interface Props {
  label: string;
  /** What is shown without a view. */
  fallback: string;
  view: LessonView | undefined;
  onChange: (view: LessonView | undefined) => void;
}

type Option = [value: string, label: string];

function EntryFields({ label, view, onChange }: Omit<Props, 'fallback'> & { view: LessonView }): ReactNode {
  const { entry } = view;
  const { matrices } = useMatrices(view.node, entry?.layer, undefined);
  const { layers = [], layer } = matrices?.exemplar ?? matrices?.candidate ?? {};
  const channels = Array.from({ length: layer?.channels ?? 0 }, (_, i) => i);
  return (
    <>
      <Chooser
        label={`${label}: entry`}
        options={[['', 'The whole matrix'], ...layers.map((name): Option => [name, `An entry of ${name}`])]}
        value={entry?.layer ?? ''}
        onChange={(name) => onChange({ ...view, entry: name ? { layer: name, row: 0, column: 0 } : undefined })}
      />
      {entry &&
        (['row', 'column'] as const).map((side) => (
          <Chooser
            key={side}
            label={`${label}: ${side}`}
            options={channels.map((i): Option => [String(i), `${side} ${i + 1}`])}
            value={String(entry[side])}
            onChange={(i) => onChange({ ...view, entry: { ...entry, [side]: Number(i) } })}
          />
        ))}
    </>
  );
}

/** Chooses what the viewer shows for a step. */
export function ViewFields({ label, fallback, view, onChange }: Props): ReactNode {
  const { graph, catalog } = useScope();
  const node = useGraphNode(view?.node);
  const producer = useGraphNode(useProducer(node));
  const outputsOf = (type = ''): [string, { type: string; label: string }][] =>
    Object.entries(catalog.get(type)?.outputs ?? {});
  const isPicture = (type?: string): boolean => outputsOf(type).at(0)?.[1].type === 'image';
  const ports = outputsOf(node?.type).filter(([port]) => !isOverlayPort(port));
  const overlays = outputsOf(producer?.type).filter(([port]) => isOverlayPort(port));
  const pictures = graph.nodes.filter((other) => other !== node && isPicture(other.type));
  return (
    <div className="actions">
      <span className="muted">{label}</span>
      <Chooser
        label={label}
        options={[['', fallback], ...graph.nodes.map((other): Option => [other.id, titleOf(other, catalog)])]}
        value={node?.id ?? ''}
        onChange={(id) => onChange(id ? { node: id } : undefined)}
      />
      {view && (
        <Chooser
          label={`${label}: output`}
          options={ports.map(([port, spec], i): Option => [i === 0 ? '' : port, spec.label])}
          value={view.port ?? ''}
          onChange={(port) => onChange({ ...view, port: port || undefined })}
        />
      )}
      {view && node && hasMatrices(node) && <EntryFields label={label} view={view} onChange={onChange} />}
      {view && node && STEPPED_TYPES.some((type) => type === node.type) && (
        <label>
          <input type="checkbox" checked={view.step !== undefined} onChange={({ target }) => onChange({ node: view.node, step: target.checked ? useStepping.getState().step : undefined })} />
          Its steps{view.step !== undefined && `, from ${view.step + 1}`}
        </label>
      )}
      {view && view.step === undefined && isPicture(node?.type) && (
        <>
          <Chooser
            label={`${label}: overlay`}
            options={[['', 'No overlay'], ...overlays.map(([port, spec]): Option => [port, spec.label])]}
            value={view.overlay ?? ''}
            onChange={(overlay) => onChange({ ...view, overlay: overlay || undefined })}
          />
          <Chooser
            label={`${label}: beside`}
            options={[['', 'Alone'], ...pictures.map((other): Option => [other.id, `Beside ${titleOf(other, catalog)}`])]}
            value={view.beside ?? ''}
            onChange={(beside) => onChange({ ...view, beside: beside || undefined })}
          />
          <label>
            <input
              type="checkbox"
              checked={view.tiled === true}
              onChange={({ target }) => onChange({ ...view, tiled: target.checked || undefined })}
            />
            Tiled
          </label>
        </>
      )}
    </div>
  );
}
