// Opening documents. The previous document stays in the store if it was edited.
import { emptyDocument } from '../../graph-runtime/document/edit.ts';
import { isLink, withView } from '../../graph-runtime/document/link.ts';
import { loadDocument } from '../../graph-runtime/document/load.ts';
import type { Bundle } from '../../graph-runtime/document/schema.ts';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import type { RunMode } from '../../graph-runtime/session/protocol.ts';
import { opensEmbedded } from '../embed/address.ts';
import { evaluate, resetResults } from '../engine/engine.ts';
import { useResults } from '../engine/results.ts';
import { addAsset } from '../files/asset-store.ts';
import type { IncomingFile } from '../files/identify-file.ts';
import { startLesson } from '../lessons/state.ts';
import { attempt } from '../shell/notify.ts';
import { closeDialog, useWorkspace } from '../shell/workspace.ts';
import { isTextureGraph } from '../texture/texture-graph.ts';
import { autosave, flushAutosave, startTracking, whenSaved } from './autosave.ts';
import { replaceDocument, useDocument } from './document.ts';
import { deleteDocument, randomId, readDocument, type SavedDocument } from './document-store.ts';

async function dropIfUnedited(id: string): Promise<void> {
  await whenSaved();
  if ((await readDocument(id))?.edited === false && useDocument.getState().id !== id) await deleteDocument(id);
}

/**
 * With the default `mode`, no long work starts until the user presses Run. `origin` is the record of a stored
 * document, or 'edited' for a new one that must be kept. `prepare` is passed to `evaluate`.
 */
export async function openDocument(
  { document, assets }: Bundle,
  mode: RunMode = 'initial',
  origin?: SavedDocument | 'edited',
  prepare?: () => Promise<void>,
): Promise<void> {
  const saved = origin === 'edited' ? undefined : origin;
  for (const [hash, bytes] of assets) addAsset(hash, bytes);
  await resetResults();
  flushAutosave();
  const before = useDocument.getState();
  startTracking(saved);
  const id = useWorkspace.getState().embedded ? '' : (saved?.id ?? randomId());
  replaceDocument({ document, id, edited: saved?.edited ?? origin === 'edited' });
  useWorkspace.setState({ paletteOpen: document.nodes.length === 0, startPage: false });
  startLesson();
  // A failure here only leaves an unedited document in the store.
  if (before.id && !before.edited) dropIfUnedited(before.id).catch(() => undefined);
  void evaluate(mode, prepare);
}

export function newDocument(): Promise<void> {
  return openDocument({ document: emptyDocument(), assets: new Map() }, 'follow');
}

export async function openSaved(saved: SavedDocument): Promise<void> {
  const bundle = await loadDocument(saved.text);
  // A texture that the user edited is recomputed at full size without waiting for Run.
  await openDocument(bundle, saved.edited && isTextureGraph(bundle.document) ? 'follow' : 'initial', saved);
}

export function openFile({ name, bytes }: IncomingFile): Promise<void> {
  return attempt(`${name} could not be opened`, async () => openDocument(await loadDocument(bytes)));
}

export function openLink(link: string): Promise<void> {
  return attempt('The link could not be opened', async () => openDocument(await loadDocument(link)));
}

/** So that a reload opens the saved document. Another link that has come meanwhile stays. */
async function removeLinkFromAddress(link = location.hash): Promise<void> {
  await whenSaved();
  if (location.hash === link) history.replaceState(null, '', withView(location.href.split('#')[0]));
}

/** The link stays in the address, since nothing else keeps it. */
async function openEmbedded(): Promise<void> {
  try {
    if (!isLink(location.hash)) throw new Error('Its address has no graph. It may have been cut off at the "#".');
    const bundle = await loadDocument(location.hash);
    closeDialog();
    useWorkspace.setState({ embedded: true, linkProblem: undefined });
    await openDocument(bundle);
  } catch (error) {
    if (!useWorkspace.getState().embedded) throw error;
    useWorkspace.setState({ linkProblem: messageOf(error) });
  }
}

/** Opens the link in the address bar, in the editor or in the embedded view. */
export async function openAddress(): Promise<void> {
  const { embedded } = useWorkspace.getState();
  // The browser's Back button has left the link.
  if (embedded && !isLink(location.hash) && !opensEmbedded()) return location.reload();
  if (embedded || opensEmbedded()) return attempt('The link could not be opened', openEmbedded);
  const link = location.hash;
  if (!isLink(link)) return;
  await openLink(link);
  await removeLinkFromAddress(link);
}

/** Goes on in the editor with the embedded view's document and results. From now on the document is stored. */
export async function openEmbeddedInEditor(): Promise<void> {
  useWorkspace.setState({ embedded: false });
  useDocument.setState({ id: randomId() });
  autosave();
  // The worker keeps a solver's result under the document's id.
  if (!useResults.getState().busy) void evaluate('initial');
  await removeLinkFromAddress();
}
