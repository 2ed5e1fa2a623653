import { ReactFlowProvider } from '@xyflow/react';
import type { ReactNode } from 'react';
import { Canvas } from '../graph/Canvas.tsx';
import { Palette } from '../graph/Palette.tsx';
import { Inspector } from '../inspector/Inspector.tsx';
import { useDocument } from '../state/document.ts';
import { useResults } from '../state/results.ts';
import { useWorkspace } from '../state/workspace.ts';
import { Viewer } from '../viewer/Viewer.tsx';
import { Notices } from './Notices.tsx';
import { TopBar } from './TopBar.tsx';
import { useWindowInput } from './use-window-input.ts';

/** Apart from its children, so that they do not render again when work starts or ends. */
function Frame({ children }: { children: ReactNode }): ReactNode {
  const busy = useResults((state) => state.busy);
  const expanded = useWorkspace((state) => state.viewerExpanded);
  useWindowInput();
  return (
    <main className="workspace" data-busy={busy} data-expanded={expanded}>
      {children}
    </main>
  );
}

function Graph(): ReactNode {
  const paletteOpen = useWorkspace((state) => state.paletteOpen);
  const open = useDocument((state) => state.id !== '');
  return (
    <section className="graph" aria-label="Graph">
      {paletteOpen && <Palette />}
      {open ? <Canvas /> : <p className="canvas-hint">Starting…</p>}
    </section>
  );
}

export function App(): ReactNode {
  const id = useDocument((state) => state.id);
  return (
    <>
      <TopBar />
      <ReactFlowProvider key={id}>
        <Frame>
          <Graph />
          <Viewer />
          <Inspector />
        </Frame>
      </ReactFlowProvider>
      <Notices />
    </>
  );
}
