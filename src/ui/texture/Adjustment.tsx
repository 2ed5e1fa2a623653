import { Check } from 'lucide-react';
import type { ReactNode } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import { useCatalog } from '../documents/scope.ts';
import { NodeParams } from '../inspector/NodeParams.tsx';
import { NodeViewer } from '../viewer/NodeViewer.tsx';
import { isEditedInViewer } from '../viewer/viewer-param.ts';

/** Replaces the result with a viewer in which one node is corrected by dragging or painting. */
export function Adjustment({ node, onDone }: { node: GraphNode; onDone: () => void }): ReactNode {
  const spec = useCatalog().get(node.type);
  return (
    <>
      <NodeViewer node={node} />
      <div className="texture-adjustment">
        <p className="muted">{spec?.summary}</p>
        {spec && (
          <NodeParams node={node} spec={spec} only={(param) => isEditedInViewer(param) || param.kind === 'file'} />
        )}
        <button className="button primary" onClick={onDone}>
          <Check /> Done
        </button>
      </div>
    </>
  );
}
