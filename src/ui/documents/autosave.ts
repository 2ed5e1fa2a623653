// Saves the open document in the browser, and syncs it with other tabs that have it open.
import { create } from 'zustand';
import { loadDocument } from '../../graph-runtime/document/load.ts';
import { assetsOf } from '../../graph-runtime/document/assets.ts';
import { saveDocument } from '../../graph-runtime/document/save.ts';
import { isFull, messageOf } from '../../graph-runtime/node-api/errors.ts';
import { isUnsaved, markPlaced, storeAssets } from '../files/asset-store.ts';
import { saveToFile } from '../files/export.ts';
import { attempt, dismiss, type Notice, notify } from '../shell/notify.ts';
import { local, session } from '../storage/web-storage.ts';
import { continuesGesture, useDocument } from './document.ts';
import { type PendingSave, randomId, type SavedDocument, writeDocument } from './document-store.ts';
import { removeJournalEntry, writeJournalEntry } from './journal.ts';

/** The key of the open document's id: in session storage for a reload, and in local storage for a new tab. */
const CURRENT_ID_KEY = 'texloom-current';

/** A gesture that pauses for this long is saved without waiting for its end. */
const GESTURE_PAUSE_MS = 1000;

/** Holds a warning while the open document cannot be saved. */
export const useSaveWarning = create<{ warning?: Notice }>(() => ({}));

/** Counts the saves of edited documents that have reached the database. */
export const useSavedEdits = create<{ count: number }>(() => ({ count: 0 }));

const otherTabs = new BroadcastChannel('texloom-documents');

/**
 * Save state of the open document. `latest` is the record last written or read; `stored` is whether IndexedDB has it.
 */
let tracked: { writer: string; base: PendingSave['base']; latest?: SavedDocument; stored: boolean };
let writing: Promise<void> = Promise.resolve();
/** The timer of a deferred save. */
let deferred: ReturnType<typeof setTimeout> | undefined;

export function currentId(): string | undefined {
  return session.getItem(CURRENT_ID_KEY) ?? local.getItem(CURRENT_ID_KEY) ?? undefined;
}

/** Starts any deferred save, and resolves when the database writes so far have ended. */
export function whenSaved(): Promise<void> {
  flushAutosave();
  return writing;
}

/** Saves the open document, and resolves to whether closing the page now would lose no edit. */
export async function saveNow(): Promise<boolean> {
  if (!useDocument.getState().id) return true;
  save();
  // A conflict with another tab starts a further save, of a copy.
  for (let awaited; awaited !== writing;) await (awaited = writing);
  return tracked.stored || !useDocument.getState().edited;
}

/** Call before a document is opened, with its record if it is a stored one. */
export function startTracking(saved?: SavedDocument): void {
  tracked = {
    writer: randomId(),
    base: saved && { writer: saved.writer, count: saved.count },
    latest: saved,
    stored: true,
  };
}

export function reportSaveError(error: unknown): void {
  const cause = isFull(error)
    ? "the browser's storage is full"
    : `this browser lets it store nothing: ${messageOf(error)}`;
  const warning: Notice = {
    kind: 'problem',
    message: `Texloom cannot save your work, because ${cause.replace(/\.$/, '')}. Download it to keep it.`,
    action: { label: 'Download', run: () => void saveToFile() },
  };
  if (useSaveWarning.getState().warning?.message === warning.message) return;
  useSaveWarning.setState({ warning });
  notify(warning);
}

/** Resolves a conflict with another tab by continuing this tab's work in a copy. */
function forkOnConflict(rejected: SavedDocument): void {
  const { document } = useDocument.getState();
  const title = `${document.title} (copy)`;
  startTracking();
  useDocument.setState({ id: randomId(), document: { ...document, title } });
  removeJournalEntry(rejected);
  notify({
    kind: 'problem',
    message: `Another tab changed this document at the same time. Your version is now "${title}".`,
  });
}

/** Call after each edit. One that continues a gesture is saved when the gesture ends or pauses, any other at once. */
export function autosave(): void {
  if (!continuesGesture()) return save();
  clearTimeout(deferred);
  deferred = setTimeout(save, GESTURE_PAUSE_MS);
}

export function flushAutosave(): void {
  if (deferred) save();
}

function save(): void {
  clearTimeout(deferred);
  deferred = undefined;
  const { document, id, edited } = useDocument.getState();
  const current = tracked;
  const text = saveDocument(document);
  const { writer, base, latest } = current;
  for (const storage of [local, session]) storage.setItem(CURRENT_ID_KEY, id);
  if (text === latest?.text && (latest.edited || !edited)) return;
  const saved = {
    id,
    title: document.title,
    text,
    savedAt: Date.now(),
    edited,
    writer,
    count: (latest?.count ?? 0) + 1,
  };
  Object.assign(current, { latest: saved, stored: false });
  if (edited) writeJournalEntry({ saved, base });
  const write = async (): Promise<void> => {
    if (current.latest !== saved) return;
    await storeAssets(assetsOf(document));
    // On a conflict, if another document is open by now, the save stays in the journal until the next start.
    if (!(await writeDocument({ saved, base }))) return current === tracked ? forkOnConflict(saved) : undefined;
    markPlaced(assetsOf(document));
    if (edited && text !== latest?.text) useSavedEdits.setState(({ count }) => ({ count: count + 1 }));
    otherTabs.postMessage(saved);
    if (current.latest !== saved) return;
    current.stored = true;
    removeJournalEntry(saved);
    const { warning } = useSaveWarning.getState();
    if (warning) dismiss(warning);
    if (warning) useSaveWarning.setState({ warning: undefined });
  };
  writing = writing.then(write).catch(reportSaveError);
}

/** Applies another tab's save, unless this tab has an unsaved edit. */
export async function applyRemoteSave(saved: SavedDocument): Promise<void> {
  if (saved.id !== useDocument.getState().id) return;
  const { document } = await loadDocument(saved.text);
  if (saved.id !== useDocument.getState().id || !tracked.stored || deferred) return;
  startTracking(saved);
  useDocument.setState({ document, edited: saved.edited });
}

export function broadcastSave(saved: SavedDocument): void {
  otherTabs.postMessage(saved);
}

export function startAutosave(): void {
  otherTabs.onmessage = ({ data }: MessageEvent<SavedDocument>): void =>
    void attempt("Another tab's change to this document could not be read", () => applyRemoteSave(data));
  // A run makes an unchanged document one to keep, so that its history can be found again.
  useDocument.subscribe(
    (now, before) => now.id && now.document === before.document && now.edited && !before.edited && save(),
  );
  // These end a gesture, or may be the page's last event. The journal is written synchronously.
  for (const type of ['pointerup', 'pointercancel', 'keyup', 'visibilitychange', 'pagehide'])
    window.addEventListener(type, flushAutosave, { capture: true });
  window.addEventListener('beforeunload', (event) => {
    const { document, edited } = useDocument.getState();
    // The journal holds the graph but not its photos, whose write takes seconds when the cache has to make room.
    if (edited && (useSaveWarning.getState().warning || assetsOf(document).some(isUnsaved))) event.preventDefault();
  });
}
