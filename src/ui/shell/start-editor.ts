import { computesDifferently } from '../../graph-runtime/document/edit.ts';
import { autosave, currentId, warnNotSaved, watchOtherTabs } from '../documents/autosave.ts';
import { useDocument } from '../documents/document.ts';
import { listDocuments, recover } from '../documents/journal.ts';
import { openAddress, openSaved } from '../documents/open.ts';
import { keepThumbnail } from '../documents/thumbnail.ts';
import { follow, startEngine } from '../engine/engine.ts';
import { useResults } from '../engine/results.ts';
import { refreshLibrary } from '../library/library.ts';
import { attempt } from './notify.ts';
import { useSettings } from './settings.ts';
import { useWorkspace } from './workspace.ts';

async function openCurrent(): Promise<void> {
  const id = currentId();
  const saved = (await listDocuments()).find((other) => other.id === id);
  if (saved) await attempt(`"${saved.title}" could not be opened, and is kept as it is`, () => openSaved(saved));
}

export async function startEditor(): Promise<void> {
  startEngine(useSettings.getState().backend);
  useDocument.subscribe((now, before) => {
    if (now.document === before.document) return;
    autosave();
    if (now.opening === before.opening && computesDifferently(now.document, before.document)) void follow();
  });
  // Nothing depends on a thumbnail, and autosave already tells of storage that fails.
  useResults.subscribe((now, before) => void (before.busy && !now.busy && keepThumbnail().catch(() => undefined)));
  watchOtherTabs();
  window.addEventListener('hashchange', () => void openAddress());
  await recover().then(refreshLibrary).catch(warnNotSaved);
  for (const opening of [openAddress, openCurrent])
    if (!useDocument.getState().id) await attempt('Texloom could not start', opening);
  if (useDocument.getState().id) return;
  useWorkspace.setState({ startPage: true });
  useResults.setState({ busy: false });
}
