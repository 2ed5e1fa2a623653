// Gives a node a set of maps.
import { basename } from 'node:path';
import type { Bundle, GraphDocument } from '../graph-runtime/document/schema.ts';
import { catalogOf } from '../graph-runtime/groups/catalog.ts';
import type { ListedFile } from '../graph-runtime/node-api/params.ts';
import { registry } from '../nodes/catalog/registry.ts';
import { MATERIAL_OUTPUT } from '../nodes/output/material-options.ts';
import { type GivenFile, readSet } from '../nodes/sources/material/read-set.ts';
import { withSet } from '../nodes/sources/material/with-set.ts';
import { attempt } from './errors.ts';
import type { Prepared } from './prepared.ts';
import { givenFiles, setFilesAt } from './set-files.ts';

/** A graph whose Output becomes a Material output also gets the control `engine`, as the material presets have it. */
export function withListedFiles(document: GraphDocument, id: string, files: readonly ListedFile[]): GraphDocument {
  const next = withSet(document, id, { files }, catalogOf(document, registry));
  const output = next.nodes.find(({ type }, i) => type === MATERIAL_OUTPUT && document.nodes[i].type !== type);
  if (!output || next.controls.some(({ name }) => name === 'engine')) return next;
  const engine = { name: 'engine', label: 'Engine', targets: [{ node: output.id, param: 'engine' }] };
  return { ...next, controls: [...next.controls, engine] };
}

export async function withGivenSet({ document, assets }: Bundle, id: string, given: GivenFile[]): Promise<Prepared> {
  const set = await readSet(given);
  return {
    document: withListedFiles(document, id, set.params.files),
    assets: new Map([...assets, ...set.assets]),
    notes: set.notes.map((note) => `${id}: ${note}`),
    files: [],
  };
}

/** `paths` are folders, zips and images, which together hold one set. Errors call them `label`. */
export function withSetAt(bundle: Bundle, id: string, paths: string[], label = paths.join(', ')): Promise<Prepared> {
  return attempt(`Cannot use ${label}`, async () => {
    const { paths: files, earlier } = await setFilesAt(paths);
    const prepared = await withGivenSet(bundle, id, await givenFiles(files));
    const names = [...new Set(earlier.map((path) => basename(path)))];
    if (names.length > 0) prepared.notes.push(`${id}: Passed over, as an earlier run's result: ${names.join(', ')}.`);
    return { ...prepared, files };
  });
}
