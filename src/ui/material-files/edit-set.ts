// Edits of a Material node's files and corrections. Each is one undo step.
import { updateNode } from '../../graph-runtime/document/edit.ts';
import { DocumentError } from '../../graph-runtime/document/errors.ts';
import { loadDocument } from '../../graph-runtime/document/load.ts';
import type { GraphDocument, GraphNode } from '../../graph-runtime/document/schema.ts';
import {
  type AssetRef,
  type ListedFile,
  MAX_LISTED_FILES,
  type ParamValue,
} from '../../graph-runtime/node-api/params.ts';
import { presets } from '../../nodes/catalog/presets.ts';
import type { MaterialSet } from '../../nodes/sources/material/read-set.ts';
import { choicesOf, filesOf, NO_CORRECTIONS, setNameOf, withSet } from '../../nodes/sources/material/with-set.ts';
import { readProperties } from '../../ops/formats/properties.ts';
import { assignMaps } from '../../ops/materials/reading/assign-maps.ts';
import { withoutFile, withParts } from '../../ops/materials/reading/edit-choices.ts';
import { edit } from '../documents/document.ts';
import { openDocument } from '../documents/open.ts';
import { builtInCatalog, useScope } from '../documents/scope.ts';
import { readIntactAsset } from '../files/asset-store.ts';
import { withoutPhotoEdits } from '../photo/photo-nodes.ts';
import { useSettings } from '../shell/settings.ts';
import { isTextureGraph, TEXTURE_NODES } from '../texture/texture-graph.ts';

const MATERIAL_PRESET = 'material';

type Params = Record<string, ParamValue>;

const nodeIn = ({ nodes }: GraphDocument, id: string): GraphNode | undefined => nodes.find((node) => node.id === id);

/** A file that comes by itself has lost its folder. */
const isCalled = (path: string, { name }: ListedFile): boolean => `/${path}`.endsWith(`/${name}`);

function withParams(graph: GraphDocument, id: string, params: Params): GraphDocument {
  return updateNode(graph, id, (node) => ({ params: { ...node.params, ...params } }));
}

export function correct(id: string, params: Params): void {
  edit((graph) => withParams(graph, id, params));
}

/** Opens the `material` preset on the set, as a new document. */
export async function makeMaterial({ name, params }: MaterialSet): Promise<void> {
  const { document: preset, assets } = await loadDocument(presets.get(MATERIAL_PRESET) ?? '');
  const document = { ...withSet(preset, TEXTURE_NODES.photo, params, builtInCatalog()), title: name || preset.title };
  useSettings.setState({ textureView: true });
  await openDocument({ document, assets }, 'follow', 'edited');
}

/** The old set's corrections go, and in a texture graph its masks and points. A title that was the set's name follows. */
export function replaceSet(id: string, files: readonly ListedFile[]): void {
  edit((graph) => {
    const { catalog } = useScope.getState();
    const cleared = isTextureGraph(graph) ? withoutPhotoEdits(graph, id, catalog) : graph;
    const next = withParams(withSet(cleared, id, { files }, catalog), id, NO_CORRECTIONS);
    const follows = graph.title === setNameOf(nodeIn(graph, id));
    return follows ? { ...next, title: setNameOf(nodeIn(next, id)) ?? next.title } : next;
  });
}

/** A file replaces one of its name. One file alone is also used in place of any other for its maps. */
export function addFiles(id: string, added: readonly ListedFile[]): void {
  const node = nodeIn(useScope.getState().graph, id);
  const old = filesOf(node);
  const renamed = added.map((file) => ({
    ...file,
    name: old.find(({ name }) => isCalled(name, file))?.name ?? file.name,
  }));
  const files = [...old.filter(({ name }) => !renamed.some((file) => file.name === name)), ...renamed];
  if (files.length > MAX_LISTED_FILES) throw new DocumentError(`A set may have ${MAX_LISTED_FILES} files.`);
  const choices = choicesOf(node);
  const kind = assignMaps(files, choices).unused.get(files.length - 1)?.kind;
  const takesOver = added.length === 1 && (kind === 'duplicate' || kind === 'turned-off' || kind === 'other-set');
  const parts = takesOver ? assignMaps(added).sources.filter(({ optional }) => !optional) : [];
  correct(id, { ...(takesOver && withParts(files, choices, files.length - 1, undefined, parts)), files });
}

export function removeFile(node: GraphNode, index: number): void {
  const files = filesOf(node);
  const rest = files.filter((_, other) => other !== index);
  correct(node.id, { ...withoutFile(files, choicesOf(node), index), files: rest });
}

/** One image that is named as a map other than colour joins the set. Any other images replace it. */
export async function giveImages(id: string, assets: readonly AssetRef[]): Promise<void> {
  const images = await Promise.all(
    assets.map(async (asset) => ({ ...asset, ...readProperties(await readIntactAsset(asset.hash)) })),
  );
  const files = filesOf(nodeIn(useScope.getState().graph, id));
  const isMap = images.length === 1 && assignMaps(images).sources.at(0)?.map !== 'colour';
  const isUpdate = images.every((image) => files.some(({ name }) => isCalled(name, image)));
  (files.length > 0 && (isMap || isUpdate) ? addFiles : replaceSet)(id, images);
}
