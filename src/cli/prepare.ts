// Builds the document to run from the command line's arguments.
import { existsSync } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { sha256 } from 'hash-wasm';
import { setParam, withSettings } from '../graph-runtime/document/edit.ts';
import { suggest } from '../graph-runtime/document/errors.ts';
import { isLink } from '../graph-runtime/document/link.ts';
import { loadDocument } from '../graph-runtime/document/load.ts';
import type { Bundle, GraphDocument } from '../graph-runtime/document/schema.ts';
import { parseSettings, targetsOf } from '../graph-runtime/document/settings.ts';
import { withFiles } from '../graph-runtime/document/several-files.ts';
import { startsAsZip } from '../graph-runtime/document/zip.ts';
import { catalogOf } from '../graph-runtime/groups/catalog.ts';
import { type AssetRef, type FileParam, isAsset } from '../graph-runtime/node-api/params.ts';
import { presets } from '../nodes/catalog/presets.ts';
import { registry } from '../nodes/catalog/registry.ts';
import { readModel } from '../nodes/wire-types/model/model-file.ts';
import { InputError } from '../ops/errors.ts';
import { identify } from '../ops/formats/identify.ts';
import { type CollectionPath, splitCollectionPath } from './collection-path.ts';
import { decodeOnce } from './decode-image.ts';
import { attempt } from './errors.ts';
import type { Prepared } from './prepared.ts';

async function openPresetIn(path: CollectionPath): Promise<Bundle> {
  return (await import('./open-collection.ts')).openPresetIn(path);
}

async function open(graph: string): Promise<Bundle> {
  const preset = presets.get(graph);
  if (preset !== undefined) return loadDocument(preset);
  if (isLink(graph)) return attempt('Cannot open the link', () => loadDocument(graph));
  const inCollection = splitCollectionPath(graph);
  if (inCollection) return openPresetIn(inCollection);
  if (!existsSync(graph))
    throw new InputError(`There is no preset or file "${graph}".${suggest(graph, [...presets.keys()])}`);
  if (/\.zip$/i.test(graph)) return openPresetIn({ zip: graph, name: '' });
  return attempt(`Cannot open ${graph}`, async () => loadDocument(await readFile(graph)));
}

export function splitPair(flag: string, pair: string, form: string): [string, string] {
  const at = pair.indexOf('=');
  if (at < 1) throw new InputError(`${flag} takes ${form}, not "${pair}".`);
  return [pair.slice(0, at), pair.slice(at + 1)];
}

export function applySetting(document: GraphDocument, setting: string): GraphDocument {
  const [name, text] = splitPair('--set', setting, 'CONTROL=VALUE or NODE.PARAM=VALUE');
  const targets = targetsOf(document, name, catalogOf(document, registry));
  const file = targets.find(({ spec }) => spec.kind === 'file' || spec.kind === 'files');
  if (file) throw new InputError(`Give "${file.node}" its file with --input ${file.node}=FILE.`);
  return withSettings(document, parseSettings(name, targets, text));
}

export function typeOfNode({ nodes }: GraphDocument, id: string): string | undefined {
  return nodes.find((node) => node.id === id)?.type;
}

export function fileParam(document: GraphDocument, id: string): FileParam {
  const node = document.nodes.find((other) => other.id === id);
  if (!node)
    throw new InputError(
      `There is no node "${id}".${suggest(
        id,
        document.nodes.map((other) => other.id),
      )}`,
    );
  const param = catalogOf(document, registry).get(node.type)?.params.file;
  if (param?.kind !== 'file') throw new InputError(`The node "${id}" is not an Image node, so it takes no picture.`);
  return param;
}

/** With `check` at "header", a picture is not decoded yet. */
export async function withFile(
  { document, assets }: Bundle,
  id: string,
  bytes: Uint8Array,
  name: string,
  check?: 'header',
): Promise<Bundle> {
  if (fileParam(document, id).holds === 'model') readModel(bytes);
  else if (check === 'header') identify(bytes);
  else await decodeOnce(bytes);
  const hash = await sha256(bytes);
  return { document: setParam(document, id, 'file', { hash, name }), assets: new Map(assets).set(hash, bytes) };
}

export function withFileAt(bundle: Bundle, id: string, path: string, check?: 'header'): Promise<Bundle> {
  fileParam(bundle.document, id);
  return attempt(`Cannot use ${path}`, async () => withFile(bundle, id, await readFile(path), basename(path), check));
}

/** A Material node takes anything as a set. An Image node takes a folder, a zip, or files that are named as maps are. */
async function isSetFor(document: GraphDocument, id: string, paths: string[]): Promise<boolean> {
  const type = typeOfNode(document, id);
  if (type !== 'image') return type === 'material';
  for (const path of paths)
    if (/\.zip$/i.test(path) || (await stat(path).catch(() => undefined))?.isDirectory()) return true;
  if (paths.length === 1) return false;
  const { namesASet } = await import('../ops/materials/reading/file-names.ts');
  return namesASet(paths.map((path) => basename(path)));
}

/** A file's bytes, one path or several. Several photos each get a copy of the node's branch. */
export async function withInput(bundle: Bundle, id: string, given: Uint8Array | string[]): Promise<Prepared> {
  if (given instanceof Uint8Array) {
    const type = typeOfNode(bundle.document, id);
    if (type === 'material' || (type === 'image' && startsAsZip(given)))
      return (await import('./set-input.ts')).withGivenSet(bundle, id, [{ path: 'file', bytes: given }]);
    return { ...(await withFile(bundle, id, given, 'file')), notes: [], files: [] };
  }
  if (given.length === 0) throw new InputError(`Give "${id}" at least one file.`);
  if (await isSetFor(bundle.document, id, given)) return (await import('./set-input.ts')).withSetAt(bundle, id, given);
  let next = bundle;
  const photos: AssetRef[] = [];
  for (const path of given) {
    next = await withFileAt(next, id, path);
    const file = next.document.nodes.find((node) => node.id === id)?.params.file;
    if (isAsset(file)) photos.push(file);
  }
  const document = withFiles(next.document, id, photos, catalogOf(next.document, registry));
  return { ...next, document, notes: [], files: given };
}

/**
 * Settings follow sets, which bring parameters of their own, and precede photos, whose branches are copied with them.
 * `adapt` changes the document before all of them.
 */
export async function prepare(
  graph: string,
  inputs: string[],
  settings: string[],
  adapt?: (document: GraphDocument) => Promise<GraphDocument>,
): Promise<Prepared> {
  const opened = await open(graph);
  const document = (await adapt?.(opened.document)) ?? opened.document;
  let prepared: Prepared = { ...opened, document, notes: [], files: [] };
  const paths = new Map<string, string[]>();
  for (const [id, path] of inputs.map((input) => splitPair('--input', input, 'NODE=FILE')))
    paths.set(id, [...(paths.get(id) ?? []), path]);
  const give = async (id: string, given: string[]): Promise<void> => {
    const { notes, files, ...bundle } = await withInput(prepared, id, given);
    prepared = { ...bundle, notes: [...prepared.notes, ...notes], files: [...prepared.files, ...files] };
    paths.delete(id);
  };
  for (const [id, given] of paths) if (await isSetFor(document, id, given)) await give(id, given);
  prepared.document = settings.reduce(applySetting, prepared.document);
  for (const [id, given] of paths) await give(id, given);
  return prepared;
}

/** For --no-graph: no output carries the graph or its photos. */
export function withoutEmbedding({ document, assets }: Bundle): Bundle {
  const outputs = document.nodes.filter(({ type }) => registry.get(type)?.params.embedGraph);
  return { assets, document: outputs.reduce((next, { id }) => setParam(next, id, 'embedGraph', false), document) };
}
