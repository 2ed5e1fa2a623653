import '../viewer/matrices/matrices.css';
import { type ReactNode, useMemo } from 'react';
import type { GraphNode, LessonView } from '../../graph-runtime/document/schema.ts';
import { useCatalog } from '../documents/scope.ts';
import { useResults } from '../engine/results.ts';
import { titleOf } from '../graph/nodes.ts';
import { EntryMaps, type NamedSide } from '../viewer/matrices/EntryMaps.tsx';
import { useMatrices } from '../viewer/matrices/use-matrices.ts';
import { ViewerButtons } from '../viewer/ToolbarButtons.tsx';

interface Props {
  node: GraphNode;
  entry: NonNullable<LessonView['entry']>;
}

/** One entry of a node's Gram matrix: its two channels and their product. */
export default function EntryView({ node, entry: { layer, row, column } }: Props): ReactNode {
  const catalog = useCatalog();
  const busy = useResults((results) => results.busy);
  const { matrices, problem } = useMatrices(node.id, layer, [row, column]);
  const sides = useMemo(
    (): NamedSide[] =>
      (['Exemplar', 'Candidate'] as const).flatMap((title) => {
        const side = matrices?.[title === 'Exemplar' ? 'exemplar' : 'candidate'];
        return side?.maps && side.layer.name === layer ? { ...side, title } : [];
      }),
    [matrices, layer],
  );
  const missing = matrices && !busy ? 'This node has no such entry.' : 'Reading the matrices…';
  return (
    <>
      <div className="panel-bar">
        <h2>{titleOf(node, catalog)}</h2>
        <span className="muted">{`${layer}, row ${row + 1}, column ${column + 1}`}</span>
        <ViewerButtons source={undefined} pinned={false} />
      </div>
      <div className="stage step-entry">
        {sides.length > 0 ? <EntryMaps sides={sides} /> : <p className="stage-text muted">{problem ?? missing}</p>}
      </div>
    </>
  );
}
