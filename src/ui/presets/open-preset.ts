// Opens a preset with the user's current exemplar, so that methods can be compared on one image.
import { setParam } from '../../graph-runtime/document/edit.ts';
import { loadDocument } from '../../graph-runtime/document/load.ts';
import type { GraphDocument, GraphNode } from '../../graph-runtime/document/schema.ts';
import { type AssetRef, isAsset } from '../../graph-runtime/node-api/params.ts';
import type { RunMode } from '../../graph-runtime/session/protocol.ts';
import { presets } from '../../nodes/catalog/presets.ts';
import { useDocument } from '../documents/document.ts';
import { openDocument } from '../documents/open.ts';
import { builtInCatalog } from '../documents/scope.ts';
import { engine } from '../engine/engine.ts';
import { holdAssetsIn } from '../files/asset-store.ts';
import { decodePhoto } from '../files/load-assets.ts';
import type { StoredEntry } from '../library/library.ts';
import { askWindows, givePhotosTo, makeTexture } from '../photo/edit-photos.ts';
import { holdsSet, photoNodes, windowOf } from '../photo/photo-nodes.ts';
import { attempt, HINT_MS, notify } from '../shell/notify.ts';
import { useSettings } from '../shell/settings.ts';
import { isTextureGraph } from '../texture/texture-graph.ts';

const EXEMPLAR = 'exemplar';

/** The sample that the last preset came with. */
let presetSample: unknown;

function exemplarOf({ nodes }: GraphDocument): GraphNode | undefined {
  return nodes.find(({ id }) => id === EXEMPLAR);
}

/** A graph that the user built may have any id for its only photo. */
function photoNodeOf(document: GraphDocument): GraphNode | undefined {
  const nodes = photoNodes(document, builtInCatalog());
  return exemplarOf(document) ?? (nodes.length === 1 ? nodes[0] : undefined);
}

/** Undefined if the user cancels the crop dialog or makes a texture instead. */
async function withExemplar(preset: GraphDocument, from?: GraphNode, to?: GraphNode): Promise<GraphDocument | undefined> {
  if (from && to && holdsSet(from)) return (await import('./with-set-of.ts')).withSetOf(from, preset, to);
  const [oldLimit, newLimit] = [from, to].map((node) => node && windowOf(node, builtInCatalog()));
  if (!from || !oldLimit || !to || holdsSet(to)) return preset;
  const { file, sample = presetSample } = from.params;
  const sampled = sample === presetSample ? preset : setParam(preset, to.id, 'sample', from.params.sample);
  if (!isAsset(file)) return sampled;
  const filled = setParam(sampled, to.id, 'file', file);
  if (!newLimit) return filled;
  // With the same `maxSize`, the window that the user confirmed still applies.
  if (oldLimit.maxSize === newLimit.maxSize) return setParam(filled, to.id, newLimit.param, from.params[oldLimit.param] ?? []);
  let result: GraphDocument | undefined = sampled;
  await attempt(`${file.name} could not be carried over`, async () => {
    const photos = [await decodePhoto(file)];
    const choice = await askWindows(filled, photos, isTextureGraph(preset) ? ['sample'] : ['texture', 'sample']);
    if (choice !== 'sample') result = typeof choice === 'function' ? choice(filled) : undefined;
    if (choice === 'texture') await makeTexture(photos);
  });
  return result;
}

export async function openPreset(name: string, mode: RunMode = 'follow'): Promise<void> {
  const [{ document: preset, assets }] = await Promise.all([loadDocument(presets.get(name) ?? ''), engine()]);
  const document = await withExemplar(preset, exemplarOf(useDocument.getState().document), exemplarOf(preset));
  if (!document) return;
  presetSample = exemplarOf(preset)?.params.sample;
  if (isTextureGraph(document)) useSettings.setState({ textureView: true });
  await openDocument({ document, assets }, mode);
}

/** Offers the photo that was open to the preset that has just been opened with its own. */
function offerPhoto(file: AssetRef, id: string): void {
  const { openCount } = useDocument.getState();
  setTimeout(holdAssetsIn(file.hash), HINT_MS);
  const use = async (): Promise<void> => {
    if (useDocument.getState().openCount === openCount) await givePhotosTo(id, [await decodePhoto(file)]);
  };
  notify({
    kind: 'hint',
    message: 'This preset has a photo of its own.',
    action: { label: `Use ${file.name}`, run: () => void attempt(`${file.name} could not be used`, use) },
  });
}

/**
 * It keeps its own photo or sample; only the user's photo replaces a sample. It may come from someone else, so like a
 * file it starts no long work.
 */
export async function openOwnPreset({ document: preset }: StoredEntry): Promise<void> {
  await engine();
  const from = photoNodeOf(useDocument.getState().document);
  const to = photoNodeOf(preset);
  const [photo, ownPhoto] = [from, to].map((node) => (isAsset(node?.params.file) ? node.params.file : undefined));
  const document = photo && !ownPhoto ? await withExemplar(preset, from, to) : preset;
  if (!document) return;
  presetSample = to?.params.sample;
  if (isTextureGraph(document)) useSettings.setState({ textureView: true });
  await openDocument({ document, assets: new Map() });
  if (to && photo && ownPhoto && photo.hash !== ownPhoto.hash) offerPhoto(photo, to.id);
}
