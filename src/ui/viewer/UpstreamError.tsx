import type { ReactNode } from 'react';
import { analyse, upstreamOf } from '../../graph-runtime/evaluation/analysis.ts';
import { useCatalog, useScope } from '../documents/scope.ts';
import { useResults } from '../engine/results.ts';
import { NodeMessages } from '../graph/NodeMessages.tsx';
import { titleOf } from '../graph/nodes.ts';
import { shownStateOf } from '../graph/shown-state.ts';

/** The first error at or upstream of a node, with its quick fixes, or else the first missing wire. The failed node may be off screen. */
export function UpstreamError({ id }: { id: string }): ReactNode {
  const document = useScope(({ graph }) => graph);
  const catalog = useCatalog();
  const statuses = useResults((state) => state.statuses);
  const upstream = upstreamOf(analyse(document, catalog), [id]);
  const stopping = document.nodes.filter((node) => upstream.has(node.id) && statuses.get(node.id)?.failure);
  const failed = stopping.find((node) => shownStateOf(node.id, statuses.get(node.id)) === 'failed') ?? stopping.at(0);
  return (
    failed && (
      <div className="upstream-error">
        <h2>{titleOf(failed, catalog)}</h2>
        <NodeMessages id={failed.id} />
      </div>
    )
  );
}
