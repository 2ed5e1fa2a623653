// Opens a preset with the user's current exemplar, so that methods can be compared on one image.
import { setParam } from '../../graph-runtime/document/edit.ts';
import { loadDocument } from '../../graph-runtime/document/load.ts';
import type { GraphDocument, GraphNode } from '../../graph-runtime/document/schema.ts';
import { isAsset } from '../../graph-runtime/node-api/params.ts';
import type { RunMode } from '../../graph-runtime/session/protocol.ts';
import { presets } from '../../nodes/catalog/presets.ts';
import { useDocument } from '../documents/document.ts';
import { openDocument } from '../documents/open.ts';
import { builtInCatalog } from '../documents/scope.ts';
import { engine } from '../engine/engine.ts';
import { decodePhoto } from '../files/load-assets.ts';
import { askWindows, makeTexture } from '../photo/edit-photos.ts';
import { windowOf } from '../photo/photo-nodes.ts';
import { attempt } from '../shell/notify.ts';
import { useSettings } from '../shell/settings.ts';
import { isTextureGraph } from '../texture/texture-graph.ts';

const EXEMPLAR = 'exemplar';

/** The sample that the last preset came with. */
let presetSample: unknown;

function exemplarOf({ nodes }: GraphDocument): GraphNode | undefined {
  return nodes.find(({ id }) => id === EXEMPLAR);
}

/** Undefined if the user cancels the crop dialog or makes a texture instead. */
async function withCurrentExemplar(preset: GraphDocument): Promise<GraphDocument | undefined> {
  const from = exemplarOf(useDocument.getState().document);
  const to = exemplarOf(preset);
  const [oldLimit, newLimit] = [from, to].map((node) => node && windowOf(node, builtInCatalog()));
  if (!from || !oldLimit || !to) return preset;
  const { file, sample = presetSample } = from.params;
  const sampled = sample === presetSample ? preset : setParam(preset, EXEMPLAR, 'sample', from.params.sample);
  if (!isAsset(file)) return sampled;
  const filled = setParam(sampled, EXEMPLAR, 'file', file);
  if (!newLimit) return filled;
  // With the same `maxSize`, the window that the user confirmed still applies.
  if (oldLimit.maxSize === newLimit.maxSize) return setParam(filled, EXEMPLAR, newLimit.param, from.params[oldLimit.param] ?? []);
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
  const document = await withCurrentExemplar(preset);
  if (!document) return;
  presetSample = exemplarOf(preset)?.params.sample;
  if (isTextureGraph(document)) useSettings.setState({ textureView: true });
  await openDocument({ document, assets }, mode);
}
