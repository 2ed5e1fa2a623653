import type { ReactNode } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import type { NodeSpec } from '../../graph-runtime/node-api/spec.ts';
import { useShownId } from '../engine/producer.ts';
import { isStale, useResults } from '../engine/results.ts';
import { valueViewOf } from '../value-views/registry.ts';

const CANDIDATE_HEIGHT = 56;

/** The box has a fixed size, so that the node keeps its height when results arrive. */
export function NodePreview({ node, spec }: { node: GraphNode; spec: NodeSpec }): ReactNode {
  const id = useShownId(node);
  const preview = useResults(({ previews }) => previews.get(id)?.preview);
  const stale = useResults((results) => isStale(results, id));
  const height = valueViewOf(Object.values(spec.outputs).at(0)?.type)?.thumbnailHeight;
  if (!height) return null;
  const small = spec.role === 'candidate';
  const { Thumbnail } = valueViewOf(preview?.type) ?? {};
  return (
    <div
      className="preview"
      style={{ height: small ? CANDIDATE_HEIGHT : height }}
      data-stale={stale}
      data-small={small}
    >
      {preview && Thumbnail && <Thumbnail preview={preview} />}
    </div>
  );
}
