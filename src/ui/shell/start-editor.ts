import { computesDifferently } from '../../graph-runtime/document/edit.ts';
import { autosave, currentId, reportSaveError, startAutosave, useSavedEdits } from '../documents/autosave.ts';
import { useDocument } from '../documents/document.ts';
import { checkStorage } from '../documents/document-store.ts';
import { listDocuments, recoverJournal } from '../documents/journal.ts';
import { openAddress, openSaved } from '../documents/open.ts';
import { saveThumbnail } from '../documents/thumbnail.ts';
import { allowWorkersInSandbox } from '../embed/sandbox.ts';
import { evaluateAfterEdit, startEngine } from '../engine/engine.ts';
import { useResults } from '../engine/results.ts';
import { followLibrary } from '../library/library.ts';
import { answerOtherTabs } from '../storage/open-tabs.ts';
import { requestPersistence } from '../storage/persistence.ts';
import { describeUnreadable } from '../storage/records.ts';
import { attempt, notify, summarize } from './notify.ts';
import { useSettings } from './settings.ts';
import { useWorkspace } from './workspace.ts';

async function openCurrent(): Promise<void> {
  const id = currentId();
  const { records, unreadable } = await listDocuments();
  if (unreadable.length > 0) notify({ kind: 'problem', message: summarize(unreadable.map(describeUnreadable)) });
  const saved = records.find((other) => other.id === id);
  if (saved) await attempt(`"${saved.title}" could not be opened, and is kept as it is`, () => openSaved(saved));
}

/** Reads and repairs what is stored. The embedded view does without. */
async function startStorage(): Promise<void> {
  await recoverJournal().catch(reportSaveError);
  await checkStorage().then(followLibrary).catch(reportSaveError);
}

export async function startEditor(): Promise<void> {
  answerOtherTabs();
  allowWorkersInSandbox();
  startEngine(useSettings.getState().backend);
  useDocument.subscribe((now, before) => {
    if (now.document === before.document) return;
    if (now.id) autosave();
    if (now.openCount === before.openCount && computesDifferently(now.document, before.document))
      void evaluateAfterEdit();
  });
  useResults.subscribe((now, before) => {
    // Thumbnails are optional, and autosave already reports storage errors.
    if (before.busy && !now.busy && useDocument.getState().id) saveThumbnail().catch(() => undefined);
  });
  startAutosave();
  useSavedEdits.subscribe(() => void requestPersistence());
  window.addEventListener('hashchange', () => void openAddress());
  useWorkspace.subscribe((now, before) => void (before.embedded && !now.embedded && startStorage()));
  if (useWorkspace.getState().embedded) return openAddress();
  await startStorage();
  for (const open of [openAddress, openCurrent])
    if (!useDocument.getState().id) await attempt('Texloom could not start', open);
  if (useDocument.getState().id) return;
  useWorkspace.setState({ startPage: true });
  useResults.setState({ busy: false });
}
