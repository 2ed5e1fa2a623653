import type { ReactNode } from 'react';
import { useScope } from '../documents/scope.ts';
import { NodePreview } from '../graph/NodePreview.tsx';
import { titleOf } from '../graph/nodes.ts';
import { NodeParams } from '../inspector/NodeParams.tsx';

/** The nodes that take a file of the visitor's, as in the simple view. Their errors are shown with all others. */
export function EmbedSources(): ReactNode {
  const { graph, catalog } = useScope();
  return graph.nodes.map((node) => {
    const spec = catalog.get(node.type);
    return (
      spec?.category === 'Sources' &&
      (spec.params.file ?? spec.params.files) && (
        <article key={node.id} className="source-card">
          <NodePreview node={node} spec={spec} />
          <div>
            <h2>{titleOf(node, catalog)}</h2>
            <NodeParams node={node} spec={spec} compact />
          </div>
        </article>
      )
    );
  });
}
