// The path of a dropped or chosen set of maps: recognize it, store its files, and give it to a node.
import { isCollection } from '../../graph-runtime/document/collection.ts';
import { addNode, freeId } from '../../graph-runtime/document/edit.ts';
import { listZip } from '../../graph-runtime/document/zip.ts';
import { type GivenFile, type MaterialSet, readSet } from '../../nodes/sources/material/read-set.ts';
import { MATERIAL_NODE, takesSet, withSet } from '../../nodes/sources/material/with-set.ts';
import { assignMaps } from '../../ops/materials/reading/assign-maps.ts';
import { hasImageEnding, namesASet } from '../../ops/materials/reading/file-names.ts';
import { edit } from '../documents/document.ts';
import { useScope } from '../documents/scope.ts';
import { engine } from '../engine/engine.ts';
import { pathOf } from '../files/dropped-files.ts';
import { keepAssets } from '../files/load-assets.ts';
import { type DropTarget, targetAmong } from '../files/target-node.ts';
import { currentLayout, type Layout } from '../shell/layout.ts';
import { attempt, notify } from '../shell/notify.ts';
import { useWorkspace } from '../shell/workspace.ts';
import { addFiles, makeMaterial, replaceSet } from './edit-set.ts';

const isZip = (file: File): boolean => /\.zip$/i.test(file.name);
const bytesOf = async (file: File): Promise<Uint8Array> => new Uint8Array(await file.arrayBuffer());

/** A collection or a backup is no set, and neither is a damaged zip that starts with a document. */
async function holdsSet(zip: File): Promise<boolean> {
  const bytes = await bytesOf(zip);
  try {
    const paths = listZip(bytes).map(({ path }) => path);
    const hasDocuments = paths.some((path) => /\.json$|[\da-f]{64}$|(^|\/)unreadable\//i.test(path));
    return !isCollection(bytes) && (namesASet(paths) || !hasDocuments);
  } catch {
    return !/texloom|\.json/i.test(zip.name + new TextDecoder().decode(bytes.subarray(30, 300)));
  }
}

/** Whether files that came together are a set of maps: a folder, zips of images, or images that are named as maps. */
export async function isSet(files: File[]): Promise<boolean> {
  const paths = files.map(pathOf);
  if (paths.some((path) => path.includes('/')) || namesASet(paths)) return true;
  if (paths.some(hasImageEnding) || !files.every(isZip)) return false;
  return (await Promise.all(files.map(holdsSet))).every(Boolean);
}

function labelOf(files: File[]): string {
  const [first, ...others] = new Set(files.map((file) => pathOf(file).split('/')[0]));
  return others.length > 0 ? 'The set' : first;
}

/** Reads the files and calls `place`. A failure gets a notice, and changes nothing. */
async function withLoadedSet(files: File[], place: (set: MaterialSet) => Promise<void> | void): Promise<void> {
  if (files.length === 0) return;
  const given = files.map((file): GivenFile => ({ path: pathOf(file), size: file.size, read: () => bytesOf(file) }));
  useWorkspace.setState({ reading: true });
  await attempt(`${labelOf(files)} could not be used`, async () => {
    const [set] = await Promise.all([readSet(given), engine()]);
    await keepAssets(set.assets);
    await place(set);
    if (set.notes.length > 0) notify({ kind: 'hint', message: set.notes.join(' ') });
  });
  useWorkspace.setState({ reading: false });
}

/** The start page, an empty canvas and the texture view of a photo make a new material. A graph's exemplar takes the set. */
async function placeSet(set: MaterialSet, target: DropTarget, layout: Layout): Promise<void> {
  const { graph, catalog, path } = useScope.getState();
  const node = targetAmong(graph.nodes.filter(takesSet), target);
  const isEmpty = graph.nodes.length === 0 && path.length === 0;
  if (target.opens || layout === 'start' || isEmpty || (layout === 'texture' && node?.type !== MATERIAL_NODE))
    return makeMaterial(set);
  if (node) return replaceSet(node.id, set.params.files);
  const spec = catalog.get(MATERIAL_NODE);
  const id = freeId(graph, MATERIAL_NODE);
  if (spec) edit((now) => withSet(addNode(now, spec, id, target.position), id, set.params, catalog));
}

export function importSet(files: File[], target: DropTarget): Promise<void> {
  const layout = currentLayout();
  return withLoadedSet(files, async (set) => {
    const { problem, sets } = assignMaps(set.params.files);
    const isPhotos = problem !== undefined && sets.length === 0;
    if (!isPhotos) return placeSet(set, target, layout);
    const run = (): void => void attempt('The set could not be used', () => placeSet(set, target, currentLayout()));
    const message = `Nothing was changed: the names in ${labelOf(files)} do not say which maps its images are. To use them as photos, drop the images themselves.`;
    notify({ kind: 'problem', message, action: { label: 'Give them roles', run } });
  });
}

/** Adds files to a Material node's set. */
export function importInto(id: string, files: File[]): Promise<void> {
  return withLoadedSet(files, (set) => addFiles(id, set.params.files));
}

/** Replaces a Material node's set. */
export function importAs(id: string, files: File[]): Promise<void> {
  return withLoadedSet(files, (set) => replaceSet(id, set.params.files));
}
