import { StepForward } from 'lucide-react';
import type { ReactNode } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import { edit } from '../documents/document.ts';
import { useLayout } from '../shell/layout.ts';
import { picksOf, withoutPicks } from './picks.ts';
import { openStepView } from './step-store.ts';

export function ClearPicks({ node }: { node: GraphNode }): ReactNode {
  const { length } = picksOf(node);
  return (
    length > 0 && (
      <button
        className="button"
        title={length === 1 ? 'Remove the pick' : `Remove all ${length} picks`}
        onClick={() => edit((graph) => withoutPicks(graph, node.id))}
      >
        Clear picks
      </button>
    )
  );
}

/** Under the picture of a copying node. It opens the step view at the node's last pick, or else at its start. */
export function StepThrough({ node }: { node: GraphNode }): ReactNode {
  const layout = useLayout();
  if (layout === 'embed' || layout === 'texture') return null;
  return (
    <div className="playback step-through">
      <button className="button" onClick={() => openStepView(node.id, picksOf(node).at(-1)?.step)}>
        <StepForward /> Step through
      </button>
      <ClearPicks node={node} />
    </div>
  );
}
