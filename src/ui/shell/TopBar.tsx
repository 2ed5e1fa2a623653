import { CloudOff, GraduationCap, LayoutGrid, Play, Redo2, Share2, Square, Undo2 } from 'lucide-react';
import { type ReactNode, useRef } from 'react';
import { useStore } from 'zustand';
import { useSaving } from '../actions/autosave.ts';
import { toggleSimpleView } from '../actions/commands.ts';
import { evaluate, stop } from '../actions/engine.ts';
import { saveToFile } from '../actions/exports.ts';
import logo from '../logo.svg';
import { editDocument, redo, undo, useDocument } from '../state/document.ts';
import { useResults } from '../state/results.ts';
import { useSettings } from '../state/settings.ts';
import { showDialog } from '../state/workspace.ts';
import { BackendMenu } from './BackendMenu.tsx';
import { IconButton } from './IconButton.tsx';
import { Dropdown, type MenuPlan } from './Menus.tsx';

const FILE: MenuPlan = [['new', 'open', 'documents'], ['save', 'download', 'share'], ['storage']];
const VIEW: MenuPlan = [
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

export function TopBar(): ReactNode {
  const canUndo = useStore(useDocument.temporal, ({ pastStates }) => pastStates.length > 0);
  const canRedo = useStore(useDocument.temporal, ({ futureStates }) => futureStates.length > 0);
  const working = useResults(({ busy, progress }) => busy && progress.size > 0);
  const busy = useResults((state) => state.busy);
  const { autoRun, simple } = useSettings();
  const { warning } = useSaving();
  return (
    <header className="top-bar">
      <h1>
        <img src={logo} alt="" /> Texloom
      </h1>
      <Dropdown label="File" plan={FILE} />
      <Dropdown label="View" plan={VIEW} />
      <button className="button quiet" onClick={() => showDialog('presets')}>
        <LayoutGrid /> Presets
      </button>
      <button className="button quiet" onClick={() => showDialog('lessons')}>
        <GraduationCap /> Learn
      </button>
      <button className="icon-button" aria-label="Undo" title="Undo (Ctrl+Z)" disabled={!canUndo} onClick={undo}>
        <Undo2 />
      </button>
      <button className="icon-button" aria-label="Redo" title="Redo (Ctrl+Shift+Z)" disabled={!canRedo} onClick={redo}>
        <Redo2 />
      </button>
      <Title />
      {warning && (
        <button className="button unsaved" title={warning.message} onClick={() => void saveToFile()}>
          <CloudOff /> Not saved
        </button>
      )}
      <IconButton icon={Share2} label="Share" onClick={() => showDialog('share')} />
      <BackendMenu />
      <label className="auto-run" title="Show only the exemplar, the controls and the result">
        <input type="checkbox" checked={simple} onChange={toggleSimpleView} /> Simple view
      </label>
      <label className="auto-run" title="Start solvers after every edit">
        <input type="checkbox" checked={autoRun} onChange={({ target }) => setAutoRun(target.checked)} /> Auto-run
      </label>
      <button
        className="button primary"
        title="Run (Ctrl+Enter)"
        disabled={working}
        onClick={() => void evaluate('run')}
      >
        <Play /> Run
      </button>
      <button className="button" disabled={!busy} onClick={() => void stop()}>
        <Square /> Stop
      </button>
    </header>
  );
}
