import { useEffect } from 'react';
import { chooseAndOpen, saveToFile } from '../actions/documents.ts';
import { evaluate } from '../actions/engine.ts';
import { receiveFile } from '../actions/assets.ts';
import { NODE_DRAG, placeNode, usePlacement } from '../graph/placement.ts';
import { redo, undo } from '../state/document.ts';
import { useWorkspace } from '../state/workspace.ts';

/** With Ctrl or Command. Text fields keep undo and redo for themselves. */
const SHORTCUTS = new Map<string, { run: () => unknown; inText: boolean }>([
  ['z', { run: undo, inText: false }],
  ['shift+z', { run: redo, inText: false }],
  ['y', { run: redo, inText: false }],
  ['s', { run: saveToFile, inText: true }],
  ['o', { run: chooseAndOpen, inText: true }],
  ['enter', { run: () => evaluate('run'), inText: true }],
]);

function onKeyDown(event: KeyboardEvent): void {
  const inText =
    event.target instanceof Element && event.target.matches('textarea, input:not([type=range], [type=checkbox])');
  const shortcut = SHORTCUTS.get(`${event.shiftKey ? 'shift+' : ''}${event.key.toLowerCase()}`);
  if ((event.ctrlKey || event.metaKey) && shortcut && (shortcut.inText || !inText)) shortcut.run();
  else if (event.key === '/' && !inText) useWorkspace.setState({ paletteOpen: true });
  else return;
  event.preventDefault();
}

/** Shortcuts, and what is dropped or pasted anywhere on the page. */
export function useWindowInput(): void {
  const placement = usePlacement();
  useEffect(() => {
    const listening = new AbortController();
    const onDrop = (event: DragEvent): void => {
      const target = event.target instanceof Element ? event.target : undefined;
      const onCanvas = Boolean(target?.closest('.react-flow'));
      const file = event.dataTransfer?.files.item(0);
      const type = event.dataTransfer?.getData(NODE_DRAG);
      if (!file && !type) return;
      event.preventDefault();
      const position = onCanvas ? placement.underPointer(event) : placement.inView();
      if (file) void receiveFile(file, position, target?.closest<HTMLElement>('[data-node]')?.dataset.node);
      else if (type && onCanvas) placeNode(type, position);
    };
    const onPaste = (event: ClipboardEvent): void => {
      const file = event.clipboardData?.files.item(0);
      if (!file) return;
      event.preventDefault();
      void receiveFile(file, placement.inView());
    };
    window.addEventListener('keydown', onKeyDown, listening);
    window.addEventListener('dragover', (event) => event.preventDefault(), listening);
    window.addEventListener('drop', onDrop, listening);
    window.addEventListener('paste', onPaste, listening);
    return (): void => listening.abort();
  }, [placement]);
}
