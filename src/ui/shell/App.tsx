import { ReactFlowProvider } from '@xyflow/react';
import { lazy, type ReactNode, Suspense } from 'react';
import { useDocument } from '../documents/document.ts';
import { useScope } from '../documents/scope.ts';
import { useResults } from '../engine/results.ts';
import { Canvas } from '../graph/Canvas.tsx';
import { ContextMenu } from '../graph/ContextMenu.tsx';
import { Palette } from '../graph/Palette.tsx';
import { QuickAdd } from '../graph/QuickAdd.tsx';
import { Inspector } from '../inspector/Inspector.tsx';
import { LessonPanel } from '../lessons/LessonPanel.tsx';
import { Viewer } from '../viewer/Viewer.tsx';
import { useLayout } from './layout.ts';
import { Notices } from './Notices.tsx';
import { Sources } from './Sources.tsx';
import { TopBar } from './TopBar.tsx';
import { useWindowInput } from './use-window-input.ts';
import { useWorkspace } from './workspace.ts';

const Dialogs = lazy(() => import('./Dialogs.tsx'));
const StartPage = lazy(() => import('../start/StartPage.tsx'));
const TextureView = lazy(() => import('../texture/TextureView.tsx'));

/** A separate component, so that its children do not render again when `busy` changes. */
function Frame({ children }: { children: ReactNode }): ReactNode {
  const busy = useResults((state) => state.busy);
  const layout = useLayout();
  useWindowInput();
  return (
    <main className="workspace" data-busy={busy} data-layout={layout}>
      {children}
    </main>
  );
}

function Graph(): ReactNode {
  const paletteOpen = useWorkspace((state) => state.paletteOpen);
  const key = useScope((scope) => scope.key);
  return (
    <section className="graph" aria-label="Graph">
      <ReactFlowProvider key={key}>
        {paletteOpen && <Palette />}
        <Canvas />
      </ReactFlowProvider>
      <LessonPanel />
      <QuickAdd />
      <ContextMenu />
    </section>
  );
}

function Panels(): ReactNode {
  const layout = useLayout();
  const openCount = useDocument((state) => state.openCount);
  if (layout === 'start') return <StartPage />;
  if (openCount === 0) return <p className="canvas-hint">Starting…</p>;
  if (layout === 'texture') return <TextureView key={openCount} />;
  return (
    <>
      {layout === 'simple' ? <Sources /> : <Graph />}
      <Viewer />
      <Inspector />
    </>
  );
}

function OpenDialog(): ReactNode {
  const open = useWorkspace(
    ({ dialog, pngChoice, windowQuestion }) => (dialog ?? pngChoice ?? windowQuestion) !== undefined,
  );
  return <Suspense>{open && <Dialogs />}</Suspense>;
}

export function App(): ReactNode {
  return (
    <>
      <TopBar />
      <Frame>
        <Suspense>
          <Panels />
        </Suspense>
      </Frame>
      <OpenDialog />
      <Notices />
    </>
  );
}
