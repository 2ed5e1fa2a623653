import { emptyDocument, updateNode } from '../../graph-runtime/document/edit.ts';
import { loadDocument } from '../../graph-runtime/document/load.ts';
import { saveDocument } from '../../graph-runtime/document/save.ts';
import type { Bundle, GraphDocument } from '../../graph-runtime/document/schema.ts';
import type { RunMode } from '../../graph-runtime/protocol.ts';
import { presets } from '../../nodes/presets.ts';
import { replaceDocument, useDocument } from '../state/document.ts';
import { attempt, warnNotSaved } from '../state/notices.ts';
import { useWorkspace } from '../state/workspace.ts';
import { readAssetsOf, writeAsset } from '../storage/assets.ts';
import { deleteDocument, type SavedDocument, writeDocument } from '../storage/documents.ts';
import { offerDownload, pickFile } from '../storage/files.ts';
import { engine, evaluate, forgetResults } from './engine.ts';

export function autosave(): void {
  const { document, id, edited } = useDocument.getState();
  writeDocument({ id, title: document.title, text: saveDocument(document), savedAt: Date.now(), edited }).catch(
    warnNotSaved,
  );
}

function freshId(): string {
  return crypto.getRandomValues(new Uint32Array(3)).join('-');
}

/** The document that was open stays in the browser's storage if it was edited. */
async function open({ document, assets }: Bundle, saved?: SavedDocument, mode: RunMode = 'follow'): Promise<void> {
  for (const [hash, bytes] of assets) await writeAsset(hash, bytes);
  await forgetResults();
  const before = useDocument.getState();
  if (before.id && !before.edited) deleteDocument(before.id).catch(warnNotSaved);
  useWorkspace.setState({ selected: undefined, paletteOpen: document.nodes.length === 0 });
  replaceDocument({ document, id: saved?.id ?? freshId(), edited: saved?.edited ?? false });
  void evaluate(mode);
}

export function newDocument(): Promise<void> {
  return open({ document: emptyDocument(), assets: new Map() });
}

export async function openSaved(saved: SavedDocument): Promise<void> {
  await open(await loadDocument(saved.text), saved);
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

export async function openPreset(name: string, mode?: RunMode): Promise<void> {
  const { document, assets } = await loadDocument(presets.get(name) ?? '');
  await open({ document: withCurrentExemplar(document), assets }, undefined, mode);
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

async function fullText(document: GraphDocument): Promise<string> {
  return saveDocument(document, await readAssetsOf(document));
}

export function saveToFile(): Promise<void> {
  const { document } = useDocument.getState();
  return attempt('The document could not be saved', async () =>
    offerDownload(`${document.title || 'Untitled'}.texloom.json`, await fullText(document), 'application/json'),
  );
}

export function downloadResult(id: string, port: string): Promise<void> {
  const { document } = useDocument.getState();
  const node = document.nodes.find((other) => other.id === id);
  const carriesGraph = node?.type === 'output' && node.params.embedGraph !== false;
  return attempt('The result could not be saved', async () => {
    const file = await (await engine()).exportFile(id, port, carriesGraph ? await fullText(document) : undefined);
    if (!file) throw new Error('it is no longer in the cache. Run the graph again.');
    offerDownload(`${id}.${file.ending}`, file.bytes, file.type);
  });
}
