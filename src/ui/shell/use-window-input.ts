import { useEffect } from 'react';
import { isLink } from '../../graph-runtime/document/link.ts';
import { COMMANDS, isEnabled, paste, runCommand } from '../commands/commands.ts';
import { droppedFiles } from '../files/dropped-files.ts';
import { importFiles } from '../files/import-files.ts';
import { deleteSelection, selectionText } from '../graph/editing.ts';
import { dropNodeEntry, NODE_DRAG } from '../graph/node-entries.ts';
import { placeAt, placeInView } from '../graph/placement.ts';
import { attempt } from './notify.ts';

const TEXT_FIELDS = 'textarea, [contenteditable=true], input:not([type=range], [type=checkbox])';

function within({ target }: Event, selector: string): boolean {
  return target instanceof Element && target.closest(selector) !== null;
}

function keysOf({ key, ctrlKey, metaKey, shiftKey, altKey }: KeyboardEvent): string {
  // Shift is ignored for symbols, because some keyboard layouts need it to type them.
  const modifiers = [(ctrlKey || metaKey) && 'Ctrl', altKey && 'Alt', shiftKey && /^\w/.test(key) && 'Shift'];
  return [...modifiers, key.length === 1 ? key.toUpperCase() : key].filter(Boolean).join('+');
}

/** Runs the command for a shortcut, unless a field, menu or dialog handles the key. */
function onKeyDown(event: KeyboardEvent): void {
  const keys = keysOf(event);
  const command = Object.values(COMMANDS).find((other) => !other.native && other.keys?.includes(keys));
  if (!command || event.defaultPrevented || event.isComposing || within(event, '[role=dialog], [role=menu]')) return;
  if (!command.inText && within(event, keys.startsWith('Ctrl') ? TEXT_FIELDS : `${TEXT_FIELDS}, input, select`)) return;
  if (!isEnabled(command)) return;
  event.preventDefault();
  runCommand(command);
}

/** Sets the attribute that highlights the drop area while files are dragged over the page. */
function markDropping(dropping: boolean): void {
  document.body.dataset.dropping = String(dropping);
}

function onDragOver(event: DragEvent): void {
  event.preventDefault();
  markDropping(event.dataTransfer?.types.includes('Files') === true);
}

function onDrop(event: DragEvent): void {
  markDropping(false);
  const { dataTransfer } = event;
  const files = [...(dataTransfer?.files ?? [])];
  const entryKey = dataTransfer?.getData(NODE_DRAG);
  if (files.length === 0 && !entryKey) return;
  event.preventDefault();
  const onCanvas = within(event, '.react-flow');
  const position = onCanvas ? placeAt({ x: event.clientX, y: event.clientY }) : placeInView();
  const card = event.target instanceof Element ? event.target.closest<HTMLElement>('[data-node]') : null;
  const table = event.target instanceof Element ? event.target.closest<HTMLElement>('[data-add-to]') : null;
  const target = { position, node: card?.dataset.node, table: table?.dataset.addTo };
  if (files.length > 0 && dataTransfer)
    void attempt(`${files[0].name} could not be used`, async () =>
      importFiles(await droppedFiles(dataTransfer), target),
    );
  else if (entryKey && onCanvas) dropNodeEntry(entryKey, position);
}

function onCopy(event: ClipboardEvent): void {
  const text = within(event, TEXT_FIELDS) || getSelection()?.toString() ? undefined : selectionText();
  if (!text) return;
  event.preventDefault();
  event.clipboardData?.setData('text/plain', text);
  if (event.type === 'cut') deleteSelection();
}

function onPaste(event: ClipboardEvent): void {
  const files = [...(event.clipboardData?.files ?? [])];
  const text = event.clipboardData?.getData('text/plain') ?? '';
  const ours = !within(event, TEXT_FIELDS) && (isLink(text.trim()) || /"format"\s*:\s*"texloom"/.test(text));
  if (files.length === 0 && !ours) return;
  event.preventDefault();
  void (files.length > 0 ? importFiles(files, { position: placeInView() }) : paste(text));
}

/** Shortcuts, the clipboard, and what is dropped anywhere on the page. */
export function useWindowInput(): void {
  useEffect(() => {
    const listening = new AbortController();
    window.addEventListener('keydown', onKeyDown, listening);
    window.addEventListener('dragover', onDragOver, listening);
    window.addEventListener('dragleave', ({ relatedTarget }) => relatedTarget ?? markDropping(false), listening);
    window.addEventListener('drop', onDrop, listening);
    window.addEventListener('copy', onCopy, listening);
    window.addEventListener('cut', onCopy, listening);
    window.addEventListener('paste', onPaste, listening);
    return (): void => listening.abort();
  }, []);
}
