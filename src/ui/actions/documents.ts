// Opening documents. None ever opens over another: the one that was open stays stored if it was edited.
import { emptyDocument, updateNode } from '../../graph-runtime/document/edit.ts';
import { isLink } from '../../graph-runtime/document/link.ts';
import { loadDocument } from '../../graph-runtime/document/load.ts';
import type { Bundle, GraphDocument } from '../../graph-runtime/document/schema.ts';
import type { RunMode } from '../../graph-runtime/protocol.ts';
import { presets } from '../../nodes/presets.ts';
import { startLesson } from '../lessons/state.ts';
import { replaceDocument, useDocument } from '../state/document.ts';
import { attempt } from '../state/notices.ts';
import { useWorkspace } from '../state/workspace.ts';
import { addAsset } from '../storage/assets.ts';
import { deleteDocument, freshId, readDocument, type SavedDocument } from '../storage/documents.ts';
import { pickFile } from '../storage/files.ts';
import { track, whenSaved } from './autosave.ts';
import { evaluate, forgetResults } from './engine.ts';

async function dropIfUnedited(id: string): Promise<void> {
  await whenSaved();
  if ((await readDocument(id))?.edited === false && useDocument.getState().id !== id) await deleteDocument(id);
}

/** Unless `mode` says otherwise, nothing long starts before the user presses Run. */
export async function open(
  { document, assets }: Bundle,
  mode: RunMode = 'glance',
  saved?: SavedDocument,
): Promise<void> {
  for (const [hash, bytes] of assets) addAsset(hash, bytes);
  await forgetResults();
  const before = useDocument.getState();
  track(saved);
  replaceDocument({ document, id: saved?.id ?? freshId(), edited: saved?.edited ?? false });
  useWorkspace.setState({ paletteOpen: document.nodes.length === 0 });
  startLesson();
  // Failing to tidy up loses nothing.
  if (before.id && !before.edited) dropIfUnedited(before.id).catch(() => undefined);
  void evaluate(mode);
}

export function newDocument(): Promise<void> {
  return open({ document: emptyDocument(), assets: new Map() }, 'follow');
}

export async function openSaved(saved: SavedDocument): Promise<void> {
  await open(await loadDocument(saved.text), 'glance', saved);
}

/** The sample that the last preset came with. */
let presetSample: unknown;

/** Carries over an exemplar that the user chose, so that methods can be compared on one picture. */
function withCurrentExemplar(document: GraphDocument): GraphDocument {
  const current = useDocument.getState().document.nodes.find(({ id, type }) => id === 'exemplar' && type === 'image');
  const picture = Object.entries(current?.params ?? {}).filter(
    ([name, value]) => name === 'file' || (name === 'sample' && value !== presetSample),
  );
  presetSample = document.nodes.find(({ id }) => id === 'exemplar')?.params.sample;
  return updateNode(document, 'exemplar', ({ params }) => ({ params: { ...params, ...Object.fromEntries(picture) } }));
}

export async function openPreset(name: string, mode: RunMode = 'follow'): Promise<void> {
  const { document, assets } = await loadDocument(presets.get(name) ?? '');
  await open({ document: withCurrentExemplar(document), assets }, mode);
}

export function openFile(file: File): Promise<void> {
  return attempt(`${file.name} could not be opened`, async () =>
    open(await loadDocument(new Uint8Array(await file.arrayBuffer()))),
  );
}

export async function chooseAndOpen(): Promise<void> {
  const file = await pickFile('.json,.png');
  if (file) await openFile(file);
}

export function openLink(link: string): Promise<void> {
  return attempt('The link could not be opened', async () => open(await loadDocument(link)));
}

/** Opens the link in the address bar, and then takes it out of there, so that a reload goes on with the same document. */
export async function openAddress(): Promise<void> {
  if (!isLink(location.hash)) return;
  await openLink(location.hash);
  await whenSaved();
  history.replaceState(null, '', location.pathname + location.search);
}
