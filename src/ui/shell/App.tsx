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
import { useLesson, useStepIndex, viewOf } from '../lessons/state.ts';
import { Dividers } from '../viewer/Dividers.tsx';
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
const LessonPanel = lazy(() => import('../lessons/LessonPanel.tsx'));
const Presentation = lazy(() => import('../lessons/Presentation.tsx'));
const StepViewer = lazy(() => import('../lessons/StepViewer.tsx'));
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

function Lesson(): ReactNode {
  const index = useStepIndex();
  return (
    index !== undefined && (
      <Boundary name="The lesson">
        <LessonPanel index={index} />
      </Boundary>
    )
  );
}

/** The viewer, which a lesson's step has while it says what to show. */
function MainViewer(): ReactNode {
  const index = useStepIndex();
  const viewing = useLesson((state) => state.viewing);
  const done = useLesson(({ outcomes }) => outcomes[index ?? -1] !== undefined);
  const step = useDocument(({ document, path }) => (path.length === 0 ? document.lesson?.[index ?? -1] : undefined));
  if (index === undefined || !viewing || !viewOf(step, done)) return <Viewer />;
  return (
    <section className="viewer" aria-label="Viewer">
      <Boundary name="The step's picture" resetKeys={[index]}>
        <StepViewer index={index} />
      </Boundary>
      <Dividers />
    </section>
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
      <Lesson />
      <QuickAdd />
      <ContextMenu />
    </section>
  );
}

// Constant elements do not render again when `Panels` does.
const SOURCES = <Sources />;
const GRAPH = <Graph />;
const VIEWER = <MainViewer />;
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
  const presenting = useWorkspace((state) => state.presenting);
  const step = useStepIndex();
  if (presenting && step !== undefined)
    return (
      <Boundary key="presentation" name="The presentation" area="page">
        <Presentation index={step} />
        <OpenDialog />
        <Notices />
      </Boundary>
    );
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
