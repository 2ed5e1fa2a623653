import type { ReactNode } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import { ANY } from '../../graph-runtime/groups/catalog.ts';
import type { NodeSpec } from '../../graph-runtime/node-api/spec.ts';
import { useShownId } from '../engine/producer.ts';
import { isStale, useResults } from '../engine/results.ts';
import { MeasureList } from '../study/MeasureList.tsx';
import { PictureImage } from '../viewer/PictureImage.tsx';
import { formatValue } from '../widgets/format.ts';

/** Its box has a fixed size, so that nodes do not jump as results come in. */
export function NodePreview({ node, spec }: { node: GraphNode; spec: NodeSpec }): ReactNode {
  const id = useShownId(node);
  const preview = useResults(({ previews }) => previews.get(id)?.preview);
  const stale = useResults((results) => isStale(results, id));
  const type = Object.values(spec.outputs).at(0)?.type;
  if (!type || [ANY, 'network', 'number'].includes(type)) return null;
  return (
    <div className={`preview type-${type}`} data-stale={stale} data-small={spec.role === 'candidate'}>
      {preview && 'picture' in preview && <PictureImage picture={preview.picture} />}
      {preview?.type === 'measures' && <MeasureList preview={preview} className="measures" />}
      {preview?.type === 'loss' &&
        formatValue(preview.terms.reduce((sum, { value, muted }) => sum + (muted ? 0 : value), 0))}
    </div>
  );
}
