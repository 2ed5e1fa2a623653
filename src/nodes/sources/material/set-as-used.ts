// A PNG carries a set only as its graph used it: without the files that gave no map, and scaled down.
import { sha256 } from 'hash-wasm';
import type { ListedFile, ParamValue } from '../../../graph-runtime/node-api/params.ts';
import { readProperties } from '../../../ops/formats/properties.ts';
import { mapNames, mapOf } from '../../../ops/image/channels.ts';
import { readOnce, sizeOfImage } from '../../../ops/image/tensors.ts';
import { assignMaps, type Choices, MAP_NAMES } from '../../../ops/materials/reading/assign-maps.ts';
import { directionByConvention } from '../../../ops/materials/reading/normal-direction.ts';
import { asRgb } from '../../../ops/tensor/basics.ts';
import type { Image } from '../../../ops/values.ts';
import type { PictureEncoder } from '../../wire-types/image/formats.ts';
import { losslessFile } from '../lossless-file.ts';
import { NO_CORRECTIONS } from './with-set.ts';

/** The most that a pixel of a material takes as lossless files. */
const BYTES_PER_PIXEL = 48;

export interface ReducedSet {
  params: Record<string, ParamValue>;
  assets: Map<string, Uint8Array>;
}

/** Undefined unless the files that are left are read exactly as before. */
function usedFiles(files: readonly ListedFile[], choices: Choices): readonly ListedFile[] | undefined {
  const reading = (among: readonly ListedFile[]): string => {
    const { sources, problem } = assignMaps(among, choices);
    const { direction } = directionByConvention(among.map(({ name }) => name));
    return JSON.stringify([problem, direction, sources.map((source) => ({ ...source, file: among[source.file] }))]);
  };
  const { unused } = assignMaps(files, choices);
  const used = files.filter((_, index) => !unused.has(index));
  return reading(used) === reading(files) ? used : undefined;
}

async function asFiles(material: Image, name: string, encode: PictureEncoder): Promise<ReducedSet> {
  const files: ListedFile[] = [];
  const assets = new Map<string, Uint8Array>();
  const sources = MAP_NAMES.map((map): [string, string] => [map, 'none']);
  for (const map of mapNames(material)) {
    const { data } = await readOnce(() => asRgb((mapOf(material, map) as Image).pixels));
    const bytes = await losslessFile({ ...sizeOfImage(material), data }, undefined, encode);
    const hash = await sha256(bytes);
    const file = `${name}_${map}.${bytes[0] === 0x89 ? 'png' : 'tif'}`;
    files.push({ hash, name: file, ...readProperties(bytes) });
    assets.set(hash, bytes);
    sources.push([map, file]);
  }
  return { params: { ...NO_CORRECTIONS, ...Object.fromEntries(sources), normalDirection: 'opengl', files }, assets };
}

/** The parameters that give the same image from fewer bytes, if there are any. `withImage` lends the node's result. */
export async function setAsUsed(
  params: Record<string, ParamValue>,
  assets: ReadonlyMap<string, Uint8Array>,
  withImage: (use: (image: Image) => Promise<ReducedSet>) => Promise<ReducedSet>,
  encode: PictureEncoder,
): Promise<ReducedSet | undefined> {
  const files = params.files as readonly ListedFile[];
  const { name, problem } = assignMaps(files, params);
  if (problem || files.some(({ hash }) => !assets.has(hash))) return undefined;
  const used = usedFiles(files, params) ?? files;
  const bytes = used.reduce((sum, { hash }) => sum + (assets.get(hash)?.length ?? 0), 0);
  if (BYTES_PER_PIXEL * Number(params.maxSize) ** 2 < bytes)
    return withImage((image) => asFiles(image, name || 'material', encode));
  return used.length < files.length ? { params: { files: used }, assets: new Map() } : undefined;
}
