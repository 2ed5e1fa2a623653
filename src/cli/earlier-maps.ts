// Tells the maps that an earlier run left in a folder from a user's files of the same names. Each .glb that a run
// writes lists the maps beside it with their lengths, so a map that has been edited or replaced counts as the user's.
import { lstat, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { z } from 'zod';
import type { GraphDocument } from '../graph-runtime/document/schema.ts';
import { MATERIAL_OUTPUT } from '../nodes/output/material-options.ts';
import { ENGINES } from '../ops/materials/export/engines.ts';
import { GLB_HEADER_BYTES, glbJsonLength } from '../ops/materials/export/glb-header.ts';
import { attempt } from './errors.ts';
import { fileReader } from './file-host.ts';
import { isInput } from './input-files.ts';
import { glbName, materialNames } from './output-names.ts';

const recordSchema = z.object({ maps: z.record(z.string().regex(/^[\p{L}\p{M}\p{N}_-]+\.png$/u), z.number()) });
export type MapRecord = z.infer<typeof recordSchema>;
const sceneSchema = z.object({ asset: z.object({ generator: z.literal('Texloom'), extras: recordSchema }) });

/** Far more than the JSON of any .glb of Texloom's. */
const MAX_JSON_BYTES = 65_536;

async function readRecord(glb: string): Promise<MapRecord> {
  const start = await fileReader(glb)(0, GLB_HEADER_BYTES + MAX_JSON_BYTES);
  const json = start.subarray(GLB_HEADER_BYTES, GLB_HEADER_BYTES + (glbJsonLength(start) ?? 0));
  return sceneSchema.parse(JSON.parse(new TextDecoder().decode(json))).asset.extras;
}

function lengthOf(path: string): Promise<number | undefined> {
  return lstat(path).then(
    ({ size }) => size,
    () => undefined,
  );
}

/** The names of the maps that were written with a .glb, and still are as they were. */
async function mapsWrittenWith(folder: string, glb: string): Promise<string[]> {
  const maps = Object.entries((await readRecord(join(folder, glb)).catch(() => undefined))?.maps ?? {});
  const lengths = await Promise.all(maps.map(([name]) => lengthOf(join(folder, name))));
  return maps.filter(([, length], i) => length === lengths[i]).map(([name]) => name);
}

/** Of the files of one folder, those that runs wrote there: each .glb, its maps, and the engines' zips. */
export async function filesOfEarlierRuns(paths: string[]): Promise<string[]> {
  const names = new Set<string>();
  for (const path of paths.filter((other) => other.endsWith(glbName('result')))) {
    const maps = await mapsWrittenWith(dirname(path), basename(path));
    if (maps.length > 0) for (const name of [basename(path), ...maps]) names.add(name);
  }
  const isOwnZip = (path: string): boolean => Object.keys(ENGINES).some((engine) => path.endsWith(`-${engine}.zip`));
  return names.size > 0 ? paths.filter((path) => names.has(basename(path)) || isOwnZip(path)) : [];
}

/**
 * Call it before the output `id` writes the files named in `written`. A Material output's earlier maps that it would
 * not replace are removed. Whatever else could pass for a part of the result is named in the notes that it returns.
 */
export async function clearEarlierMaps(
  document: GraphDocument,
  id: string,
  { out, written, inputs }: { out: string; written: string[]; inputs: string[] },
): Promise<string[]> {
  const earlier = await mapsWrittenWith(out, glbName(id));
  const isMaterial = document.nodes.some((node) => node.id === id && node.type === MATERIAL_OUTPUT);
  const candidates = isMaterial ? [...materialNames(document, id).values()] : earlier;
  const removed: string[] = [];
  const kept: string[] = [];
  for (const name of candidates.filter((other) => !written.includes(other))) {
    const path = join(out, name);
    if ((await lengthOf(path)) === undefined) continue;
    const removable = isMaterial && earlier.includes(name) && !(await isInput(path, inputs));
    if (removable) await attempt(`Cannot remove ${path}, which an earlier run left`, () => rm(path));
    (removable ? removed : kept).push(name);
  }
  if (!isMaterial && earlier.length > 0) kept.push(glbName(id));
  return [
    ...(removed.length > 0
      ? [`${id}: Removed an earlier run's ${removed.join(', ')}, which this material lacks.`]
      : []),
    ...(kept.length > 0 ? [`${id}: In ${out}, but no part of this result: ${kept.join(', ')}.`] : []),
  ];
}
