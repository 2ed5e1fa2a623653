import './phone.css';
import { ReactFlowProvider } from '@xyflow/react';
import { lazy, type ReactNode, Suspense } from 'react';
import { ErrorBoundary } from 'react-error-boundary';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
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
import { Boundary } from './Boundary.tsx';
import { useLayout } from './layout.ts';
import { Notices } from './Notices.tsx';
import { notify } from './notify.ts';
import { Sources } from './Sources.tsx';
import { TopBar } from './TopBar.tsx';
import { useWindowInput } from './use-window-input.ts';
import { closeDialog, useWorkspace } from './workspace.ts';

const Dialogs = lazy(() => import('./Dialogs.tsx'));
const EmbedView = lazy(() => import('../embed/EmbedView.tsx'));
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
        {paletteOpen && (
          <Boundary name="The node list">
            <Palette />
          </Boundary>
        )}
        <Canvas />
      </ReactFlowProvider>
      <Boundary name="The lesson">
        <LessonPanel />
      </Boundary>
      <QuickAdd />
      <ContextMenu />
    </section>
  );
}

// Constant elements do not render again when `Panels` does.
const SOURCES = <Sources />;
const GRAPH = <Graph />;
const VIEWER = <Viewer />;
const INSPECTOR = <Inspector />;

function Panels(): ReactNode {
  const layout = useLayout();
  const openCount = useDocument((state) => state.openCount);
  const selected = useWorkspace((state) => state.selected);
  if (layout === 'start')
    return (
      <Boundary key={layout} name="The start page" area="workspace">
        <StartPage />
      </Boundary>
    );
  if (openCount === 0) return <p className="canvas-hint">Starting…</p>;
  if (layout === 'texture')
    return (
      <Boundary key={openCount} name="The texture view" area="workspace">
        <TextureView />
      </Boundary>
    );
  return (
    <>
      <Boundary name="The graph" area="graph" resetKeys={[openCount, layout]}>
        {layout === 'simple' ? SOURCES : GRAPH}
      </Boundary>
      <Boundary name="The viewer" area="viewer" resetKeys={[openCount, selected]}>
        {VIEWER}
      </Boundary>
      <Boundary name="The inspector" area="inspector" resetKeys={[openCount, selected]}>
        {INSPECTOR}
      </Boundary>
    </>
  );
}

function onDialogError(error: unknown): void {
  closeDialog();
  notify({ kind: 'problem', message: `The dialog could not be shown: ${messageOf(error)}`, reload: true });
}

function OpenDialog(): ReactNode {
  const open = useWorkspace(
    ({ dialog, pngChoice, windowQuestion }) => (dialog ?? pngChoice ?? windowQuestion) !== undefined,
  );
  return (
    open && (
      <ErrorBoundary fallback={null} onError={onDialogError}>
        <Suspense>
          <Dialogs />
        </Suspense>
      </ErrorBoundary>
    )
  );
}

export function App(): ReactNode {
  const embedded = useWorkspace((state) => state.embedded);
  if (embedded)
    return (
      <Boundary name="This graph" area="page">
        <EmbedView />
        <OpenDialog />
      </Boundary>
    );
  return (
    <>
      <Boundary name="The editor" area="page">
        <Boundary name="The top bar" area="bar">
          <TopBar />
        </Boundary>
        <Frame>
          <Panels />
        </Frame>
        <OpenDialog />
      </Boundary>
      <Boundary name="A notice" area="bar">
        <Notices />
      </Boundary>
    </>
  );
}
