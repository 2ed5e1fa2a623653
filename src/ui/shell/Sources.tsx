import type { ReactNode } from 'react';
import { useScope } from '../documents/scope.ts';
import { NodeMessages } from '../graph/NodeMessages.tsx';
import { NodePreview } from '../graph/NodePreview.tsx';
import { titleOf } from '../graph/nodes.ts';
import { NodeParams } from '../inspector/NodeParams.tsx';

/** In the simple view: the exemplar, and any other node that takes a file of the user's. */
export function Sources(): ReactNode {
  const { graph, catalog } = useScope();
  return (
    <section className="sources" aria-label="Exemplar">
      {graph.nodes.map((node) => {
        const spec = catalog.get(node.type);
        return (
          spec?.category === 'Sources' &&
          (spec.params.file ?? spec.params.files) && (
            <article key={node.id} className="source-card" data-node={node.id}>
              <NodePreview node={node} spec={spec} />
              <div>
                <h2>{titleOf(node, catalog)}</h2>
                <NodeParams node={node} spec={spec} compact />
                <NodeMessages id={node.id} />
              </div>
            </article>
          )
        );
      })}
    </section>
  );
}
