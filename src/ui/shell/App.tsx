import { ReactFlowProvider } from '@xyflow/react';
import { lazy, type ReactNode, Suspense } from 'react';
import { Canvas } from '../graph/Canvas.tsx';
import { ContextMenu } from '../graph/ContextMenu.tsx';
import { Palette } from '../graph/Palette.tsx';
import { QuickAdd } from '../graph/QuickAdd.tsx';
import { Inspector } from '../inspector/Inspector.tsx';
import { LessonPanel } from '../lessons/LessonPanel.tsx';
import { useDocument } from '../state/document.ts';
import { useResults } from '../state/results.ts';
import { useScope } from '../state/scope.ts';
import { useSettings } from '../state/settings.ts';
import { useWorkspace } from '../state/workspace.ts';
import { Viewer } from '../viewer/Viewer.tsx';
import { Notices } from './Notices.tsx';
import { Sources } from './Sources.tsx';
import { TopBar } from './TopBar.tsx';
import { useWindowInput } from './use-window-input.ts';

const Dialogs = lazy(() => import('../dialogs/Dialogs.tsx'));

/** Apart from its children, so that they do not render again when work starts or ends. */
function Frame({ children }: { children: ReactNode }): ReactNode {
  const busy = useResults((state) => state.busy);
  const expanded = useWorkspace((state) => state.viewerExpanded);
  const simple = useSettings((state) => state.simple);
  useWindowInput();
  return (
    <main className="workspace" data-busy={busy} data-layout={simple ? 'simple' : expanded ? 'viewer' : 'graph'}>
      {children}
    </main>
  );
}

function Graph(): ReactNode {
  const paletteOpen = useWorkspace((state) => state.paletteOpen);
  const open = useDocument((state) => state.id !== '');
  const key = useScope((scope) => scope.key);
  if (useSettings((state) => state.simple)) return <Sources />;
  return (
    <section className="graph" aria-label="Graph">
      <ReactFlowProvider key={key}>
        {paletteOpen && <Palette />}
        {open ? <Canvas /> : <p className="canvas-hint">Starting…</p>}
      </ReactFlowProvider>
      <LessonPanel />
      <QuickAdd />
      <ContextMenu />
    </section>
  );
}

function OpenDialog(): ReactNode {
  const open = useWorkspace(({ dialog, arrival }) => dialog !== undefined || arrival !== undefined);
  return <Suspense>{open && <Dialogs />}</Suspense>;
}

export function App(): ReactNode {
  return (
    <>
      <TopBar />
      <Frame>
        <Graph />
        <Viewer />
        <Inspector />
      </Frame>
      <OpenDialog />
      <Notices />
    </>
  );
}
