import { computesDifferently } from '../../graph-runtime/document/edit.ts';
import { useDocument } from '../state/document.ts';
import { refreshLibrary } from '../state/library.ts';
import { attempt } from '../state/notices.ts';
import { isFinished, useResults } from '../state/results.ts';
import { mainNode } from '../state/selectors.ts';
import { useSettings } from '../state/settings.ts';
import { useWorkspace } from '../state/workspace.ts';
import { writeThumbnail } from '../storage/documents.ts';
import { listDocuments, recover } from '../storage/journal.ts';
import { canvasOf } from '../viewer/paint.ts';
import { autosave, currentId, warnNotSaved, watchOtherTabs } from './autosave.ts';
import { openAddress, openSaved } from './documents.ts';
import { follow, startEngine } from './engine.ts';

/** The key of the result that was last kept as a thumbnail, and its document. */
let pictured = '';

async function keepThumbnail(): Promise<void> {
  const { document, id, path } = useDocument.getState();
  const { previews, statuses } = useResults.getState();
  const main = (path.length === 0 && mainNode(document)?.id) || '';
  const shown = isFinished(statuses.get(main)) ? previews.get(main) : undefined;
  if (!shown || !('picture' in shown.preview) || pictured === id + shown.key) return;
  pictured = id + shown.key;
  await writeThumbnail(id, await canvasOf(shown.preview.picture).convertToBlob({ type: 'image/jpeg', quality: 0.8 }));
}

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
