import { ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { select } from '../graph/flow-state.ts';
import { useResults } from '../state/results.ts';
import { titleOf, useGraphNode } from '../state/selectors.ts';
import { useWorkspace } from '../state/workspace.ts';
import { ControlsPanel } from './ControlsPanel.tsx';
import { NodeInspector } from './NodeInspector.tsx';

export function Inspector(): ReactNode {
  const node = useGraphNode(useWorkspace((state) => state.selected));
  const catalog = useResults((state) => state.catalog);
  return (
    <section className="inspector" aria-label="Inspector">
      <div className="panel-bar">
        {node && (
          <>
            <button className="link" onClick={() => select(undefined)}>
              Controls
            </button>
            <ChevronRight />
          </>
        )}
        <h2>{node ? titleOf(node, catalog) : 'Controls'}</h2>
      </div>
      <div className="inspector-body" key={node?.id}>
        {node ? <NodeInspector node={node} /> : <ControlsPanel />}
      </div>
    </section>
  );
}
