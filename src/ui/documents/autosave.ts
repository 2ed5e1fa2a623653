// Keeps the open document in the browser, and in step with other tabs that have it open.
import { create } from 'zustand';
import { loadDocument } from '../../graph-runtime/document/load.ts';
import { assetsOf, saveDocument } from '../../graph-runtime/document/save.ts';
import { isFull, messageOf } from '../../graph-runtime/node-api/errors.ts';
import { storeAssets } from '../files/asset-store.ts';
import { saveToFile } from '../files/export.ts';
import { dismiss, type Notice, notify } from '../shell/notify.ts';
import { local, session } from '../storage/web-storage.ts';
import { useDocument } from './document.ts';
import { type Draft, freshId, type SavedDocument, writeDocument } from './document-store.ts';
import { journal, strike } from './journal.ts';

/** The id of the open document: this tab's for a reload, and the latest of any tab's for a new one. */
const CURRENT = 'texloom-current';

/** Set while the open document is not stored. */
export const useSaving = create<{ warning?: Notice }>(() => ({}));

const otherTabs = new BroadcastChannel('texloom-documents');

/** One opening of a document. `latest` is what was last written or read, and `stored` whether the database has it. */
let tracked: { writer: string; base: Draft['base']; latest?: SavedDocument; stored: boolean };
let writing: Promise<void> = Promise.resolve();

export function currentId(): string | undefined {
  return session.getItem(CURRENT) ?? local.getItem(CURRENT) ?? undefined;
}

export function whenSaved(): Promise<void> {
  return writing;
}

/** Call before a document is opened, with its record if it is a stored one. */
export function track(saved?: SavedDocument): void {
  tracked = {
    writer: freshId(),
    base: saved && { writer: saved.writer, count: saved.count },
    latest: saved,
    stored: true,
  };
}

export function warnNotSaved(error: unknown): void {
  const cause = isFull(error)
    ? "the browser's storage is full"
    : `this browser lets it store nothing: ${messageOf(error)}`;
  const warning: Notice = {
    kind: 'problem',
    message: `Texloom cannot save your work, because ${cause.replace(/\.$/, '')}. Download it to keep it.`,
    action: { label: 'Download', run: () => void saveToFile() },
  };
  if (useSaving.getState().warning?.message === warning.message) return;
  useSaving.setState({ warning });
  notify(warning);
}

/** Both tabs' work is kept: this one goes on in a copy. */
function branchOff(lost: SavedDocument): void {
  const { document } = useDocument.getState();
  const title = `${document.title} (copy)`;
  track();
  useDocument.setState({ id: freshId(), document: { ...document, title } });
  strike(lost);
  notify({
    kind: 'problem',
    message: `Another tab changed this document at the same time. Your version is now "${title}".`,
  });
}

export function autosave(): void {
  const { document, id, edited } = useDocument.getState();
  const opening = tracked;
  const text = saveDocument(document);
  const { writer, base, latest } = opening;
  for (const storage of [local, session]) storage.setItem(CURRENT, id);
  if (text === latest?.text) return;
  const saved = {
    id,
    title: document.title,
    text,
    savedAt: Date.now(),
    edited,
    writer,
    count: (latest?.count ?? 0) + 1,
  };
  Object.assign(opening, { latest: saved, stored: false });
  if (edited) journal({ saved, base });
  const write = async (): Promise<void> => {
    if (opening.latest !== saved) return;
    await storeAssets(assetsOf(document));
    // If another document has been opened meanwhile, the journal keeps the one that clashed for the next start.
    if (!(await writeDocument({ saved, base }))) return opening === tracked ? branchOff(saved) : undefined;
    otherTabs.postMessage(saved);
    if (opening.latest !== saved) return;
    opening.stored = true;
    strike(saved);
    const { warning } = useSaving.getState();
    if (warning) dismiss(warning);
    if (warning) useSaving.setState({ warning: undefined });
  };
  writing = writing.then(write).catch(warnNotSaved);
}

/** Takes over another tab's edit, unless this tab has one of its own on the way. */
export async function adopt(saved: SavedDocument): Promise<void> {
  if (saved.id !== useDocument.getState().id) return;
  const { document } = await loadDocument(saved.text);
  if (saved.id !== useDocument.getState().id || !tracked.stored) return;
  track(saved);
  useDocument.setState({ document, edited: saved.edited });
}

export function announce(saved: SavedDocument): void {
  otherTabs.postMessage(saved);
}

export function watchOtherTabs(): void {
  otherTabs.onmessage = ({ data }: MessageEvent<SavedDocument>): void => void adopt(data).catch(reportError);
  window.addEventListener('beforeunload', (event) => {
    if (useSaving.getState().warning && useDocument.getState().edited) event.preventDefault();
  });
}
