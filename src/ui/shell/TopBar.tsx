import {
  CloudOff,
  GraduationCap,
  Grid2x2,
  History,
  LayoutGrid,
  Play,
  Redo2,
  Share2,
  Square,
  Undo2,
  Workflow,
} from 'lucide-react';
import { type ReactNode, useRef } from 'react';
import { useStore } from 'zustand';
import { showStartPage, toggleSimpleView } from '../commands/commands.ts';
import { Dropdown, type MenuGroups } from '../commands/Menus.tsx';
import { useSaveWarning } from '../documents/autosave.ts';
import { editDocument, redo, undo, useDocument } from '../documents/document.ts';
import { BackendMenu } from '../engine/BackendMenu.tsx';
import { evaluate, stop } from '../engine/engine.ts';
import { useResults } from '../engine/results.ts';
import { saveToFile } from '../files/export.ts';
import { RunEstimate } from '../solvers/RunEstimate.tsx';
import { isTextureGraph, makesMaterial } from '../texture/texture-graph.ts';
import { IconButton } from '../widgets/IconButton.tsx';
import { useLayout } from './layout.ts';
import logo from './logo.svg';
import { useSettings } from './settings.ts';
import { showDialog } from './workspace.ts';

const FILE: MenuGroups = [
  ['start', 'new', 'newLoss', 'open', 'documents', 'collection'],
  ['save', 'savePreset', 'download', 'downloadWithGraph', 'pytorch', 'share'],
  ['history', 'trials', 'leaveOneOut'],
  ['storage'],
];
const VIEW: MenuGroups = [
  ['arrange', 'fit', 'minimap'],
  ['systemTheme', 'lightTheme', 'darkTheme'],
  ['commands', 'shortcuts'],
];

function Title(): ReactNode {
  const title = useDocument(({ document }) => document.title);
  const typing = useRef<symbol>(undefined);
  return (
    <input
      className="document-title"
      aria-label="Document title"
      value={title}
      onFocus={() => (typing.current = Symbol('typing'))}
      onChange={({ target }) => editDocument((document) => ({ ...document, title: target.value }), typing.current)}
    />
  );
}

function setAutoRun(autoRun: boolean): void {
  useSettings.setState({ autoRun });
  if (autoRun) void evaluate('run');
}

function ViewSwitch(): ReactNode {
  const layout = useLayout();
  const material = useDocument(({ document }) => makesMaterial(document));
  if (!useDocument(({ document }) => isTextureGraph(document)))
    return (
      <label className="auto-run" title="Show only the exemplar, the controls and the result">
        <input type="checkbox" checked={layout === 'simple'} onChange={toggleSimpleView} /> Simple view
      </label>
    );
  const texture = layout === 'texture';
  return (
    <div className="segmented" role="group" aria-label="View">
      <button
        aria-pressed={texture}
        title="The photo, the result and the controls"
        onClick={() => texture || toggleSimpleView()}
      >
        <Grid2x2 /> {material ? 'Material' : 'Texture'}
      </button>
      <button
        aria-pressed={!texture}
        title="The graph behind it, with each stage's picture"
        onClick={() => texture && toggleSimpleView()}
      >
        <Workflow /> Graph
      </button>
    </div>
  );
}

/** The top bar's controls for the open document. */
function DocumentTools(): ReactNode {
  const canUndo = useStore(useDocument.temporal, ({ pastStates }) => pastStates.length > 0);
  const canRedo = useStore(useDocument.temporal, ({ futureStates }) => futureStates.length > 0);
  const working = useResults(({ busy, progress }) => busy && progress.size > 0);
  const busy = useResults((state) => state.busy);
  const autoRun = useSettings((state) => state.autoRun);
  const solves = useLayout() !== 'texture';
  const { warning } = useSaveWarning();
  return (
    <>
      <IconButton icon={Undo2} label="Undo" title="Undo (Ctrl+Z)" disabled={!canUndo} onClick={undo} />
      <IconButton icon={Redo2} label="Redo" title="Redo (Ctrl+Shift+Z)" disabled={!canRedo} onClick={redo} />
      <Title />
      {warning && (
        <button className="button unsaved" title={warning.message} onClick={() => void saveToFile()}>
          <CloudOff /> Not saved
        </button>
      )}
      <IconButton icon={History} label="History" onClick={() => showDialog('history')} />
      <IconButton icon={Share2} label="Share" onClick={() => showDialog('share')} />
      <BackendMenu />
      <ViewSwitch />
      <label className="auto-run" title="Start solvers after every edit" hidden={!solves}>
        <input type="checkbox" checked={autoRun} onChange={({ target }) => setAutoRun(target.checked)} /> Auto-run
      </label>
      {solves && !working && <RunEstimate />}
      <button
        className="button primary"
        title="Run (Ctrl+Enter)"
        hidden={!solves}
        disabled={working}
        onClick={() => void evaluate('run')}
      >
        <Play /> Run
      </button>
      <button className="button" disabled={!busy} onClick={() => void stop()}>
        <Square /> Stop
      </button>
    </>
  );
}

export function TopBar(): ReactNode {
  const onStartPage = useLayout() === 'start';
  return (
    <header className="top-bar">
      <h1>
        <button title="Start page" onClick={showStartPage}>
          <img src={logo} alt="" /> Texloom
        </button>
      </h1>
      <Dropdown label="File" groups={FILE} />
      <Dropdown label="View" groups={VIEW} />
      <button className="button quiet" onClick={() => showDialog('presets')}>
        <LayoutGrid /> Presets
      </button>
      <button className="button quiet" onClick={() => showDialog('lessons')}>
        <GraduationCap /> Learn
      </button>
      {onStartPage ? <BackendMenu /> : <DocumentTools />}
    </header>
  );
}
