import { lazy, type ReactNode, useState } from 'react';
import { useScope } from '../documents/scope.ts';
import { mainNode, useGraphNode } from '../graph/nodes.ts';
import { Boundary } from '../shell/Boundary.tsx';
import { useWorkspace } from '../shell/workspace.ts';
import { useStepping } from '../stepping/step-store.ts';
import { Comparison } from './Comparison.tsx';
import { Dividers } from './Dividers.tsx';
import { useKeeping, useKept } from './kept-picture.ts';
import { KeptViewer } from './KeptViewer.tsx';
import { NodeViewer } from './NodeViewer.tsx';
import { defaultShape, type Shape } from './ShapeButtons.tsx';

const StepView = lazy(() => import('../stepping/StepView.tsx'));

export function Viewer(): ReactNode {
  const selected = useGraphNode(useWorkspace((state) => state.selected));
  const pin = useWorkspace((state) => state.pinned);
  const pinned = useGraphNode(pin?.node);
  const comparing = useWorkspace((state) => state.comparing);
  const key = useScope((scope) => scope.key);
  const main = useScope(({ graph }) => mainNode(graph));
  const [shape, setShape] = useState<Shape>();
  const kept = useKept(({ shown, picture }) => (shown ? picture : undefined));
  const stepping = useStepping(({ node }) => node !== undefined);
  useKeeping(pinned, pin);
  const content = (): ReactNode => {
    if (stepping)
      return (
        <Boundary name="The steps">
          <StepView />
        </Boundary>
      );
    const shaping = { shape: shape ?? 'flat', onShape: setShape };
    if (pin && pinned && comparing)
      return <Comparison left={pinned} port={pin.port} right={selected ?? main ?? pinned} {...shaping} />;
    if (pin && pinned && kept) return <KeptViewer node={pinned} port={pin.port} picture={kept} {...shaping} />;
    const node = pinned ?? selected ?? main;
    if (node)
      return (
        <NodeViewer
          key={[key, node.id, pinned && pin?.port].join()}
          node={node}
          pinnedPort={pinned && pin?.port}
          shape={shape ?? defaultShape(node)}
          onShape={setShape}
        />
      );
    return (
      <div className="stage">
        <p className="stage-text muted">Select a node to see its result.</p>
      </div>
    );
  };
  return (
    <section className="viewer" aria-label="Viewer">
      {content()}
      <Dividers />
    </section>
  );
}
