// Reads the files of a set into one image. Few decoded files are held at a time.
import { formatBytes, InputError } from '../../errors.ts';
import type { Reading } from '../../formats/reading.ts';
import { isOpaque, type Raster, type Size } from '../../image/bitmap.ts';
import { joinsAlong } from '../../image/detect-tiling.ts';
import type { Plane } from '../../image/plane.ts';
import { fitWithin, zoomedSize } from '../../image/tensors.ts';
import { type Image, tilingOf } from '../../values.ts';
import { MATERIAL_MAPS } from '../maps.ts';
import type { MapSource, SetFile } from './assign-maps.ts';
import { baseName } from './file-names.ts';
import { looksLikeNormals, withinRange, withNormalZ } from './map-values.ts';
import { type MaterialImage, newMaterial } from './material-image.ts';
import { directionByConvention, directionFromData, reducedChannel } from './normal-direction.ts';
import { CHANNELS, NORMAL_DIRECTIONS, type NormalDirection } from './roles.ts';
import { renormalize, writeChannels } from './write-map.ts';

/** Files are decoded ahead of their use while all that wait take less than this. */
const DECODED_BYTES = 150e6;
/** A quarter of the kernels' memory. All maps fit at 4096 px. */
const MAX_MATERIAL_BYTES = 2 ** 30;
/** Proportions that differ by less than this share are the same. */
const ASPECT_TOLERANCE = 0.01;

export interface LoadOptions {
  maxSize: number;
  normalDirection: NormalDirection | 'auto';
  decode(file: number, reading: Reading): Promise<Raster>;
  note(text: string): void;
  warn(text: string): void;
}

export interface LoadedSet {
  image: Image;
  /** Without the optional ones that their files do not hold. */
  sources: MapSource[];
  /** How the normal map's file was read, and a clause that says why. */
  normals?: { direction: NormalDirection; reason: string };
}

/** One decoding of a file, and the maps that come from it. */
interface Job {
  file: number;
  reading: Reading;
  sources: MapSource[];
  raster?: Promise<Raster>;
}

const sizeText = ({ width, height }: Size): string => `${width}×${height}`;
const pixelsOf = ({ width = 0, height = 0 }: Partial<Size>): number => width * height;

function hasAspectOf({ width = 1, height = 1 }: Partial<Size>, other: Partial<Size>): boolean {
  return Math.abs(Math.log((width / height) * ((other.height ?? 1) / (other.width ?? 1)))) < ASPECT_TOLERANCE;
}

function jobsOf(sources: MapSource[]): Job[] {
  const jobs: Job[] = [];
  for (const source of sources) {
    const reading = source.map === 'colour' || source.map === 'emission' ? 'colour' : 'data';
    // Alpha is the same in both readings.
    const job = jobs.find((job) => job.file === source.file && (job.reading === reading || source.channel === 'a'));
    if (job) job.sources.push(source);
    else jobs.push({ file: source.file, reading, sources: [source] });
  }
  return jobs;
}

function decideDirection(
  normal: Raster,
  height: Plane | undefined,
  { direction: named, file }: MapSource,
  files: readonly SetFile[],
  options: LoadOptions,
): NonNullable<LoadedSet['normals']> {
  if (options.normalDirection !== 'auto') return { direction: options.normalDirection, reason: 'as set' };
  const found = directionFromData(normal, height);
  if (named && found && found.direction !== named)
    options.warn(
      `${baseName(files[file].name)} is named as ${NORMAL_DIRECTIONS[named]}, but its slopes look like ${NORMAL_DIRECTIONS[found.direction]}. If bumps are lit from the wrong side, set the normal direction.`,
    );
  if (named) return { direction: named, reason: "as the file's name says" };
  if (found) {
    const reason =
      found.from === 'height' ? 'as only then do they follow the height' : 'as only then do their slopes fit a surface';
    return { direction: found.direction, reason };
  }
  const { direction, maker } = directionByConvention(files.map(({ name }) => name));
  return { direction, reason: `as is usual${maker ? ` for ${maker}` : ''}; neither the name nor the data tells` };
}

/** Within the largest side, and halved until it leaves memory for a result. */
function fittedSize(whole: Size, channels: number, options: LoadOptions): Size {
  const asked = fitWithin(whole.width, whole.height, options.maxSize);
  const bytesOf = (size: Size): number => 4 * channels * pixelsOf(size);
  let size = asked;
  while (bytesOf(size) > MAX_MATERIAL_BYTES) size = zoomedSize(size, 0.5);
  const scaled = `Scaled down from ${sizeText(whole)} to ${sizeText(size)}`;
  if (size !== asked)
    options.warn(`${scaled}, since its ${channels} channels would take ${formatBytes(bytesOf(asked))}.`);
  else if (pixelsOf(size) < pixelsOf(whole)) options.note(`${scaled}.`);
  return size;
}

export async function loadSet(files: readonly SetFile[], given: MapSource[], options: LoadOptions): Promise<LoadedSet> {
  const all = jobsOf(given);
  const nameOf = ({ file }: Job): string => baseName(files[file].name);
  // The largest map with the first one's proportions gives the size. A tiny map may only stand for a constant.
  const bySize = [...all].sort((a, b) => pixelsOf(files[b.file]) - pixelsOf(files[a.file]));
  const model = all.find(({ file }) => pixelsOf(files[file]) > 64) ?? bySize[0];
  const lead = bySize.find(({ file }) => hasAspectOf(files[file], files[model.file])) ?? model;
  const has = (job: Job, test: (source: MapSource) => boolean | undefined): number => Number(job.sources.some(test));
  // The files that decide the size and the channels come first, and the height before the normals that it helps to judge.
  const place = (job: Job): number =>
    2 * has(job, ({ map }) => map === 'normal') -
    Math.max(
      Number(job === lead),
      has(job, ({ optional }) => optional),
    );
  const jobs = [...all].sort((a, b) => place(a) - place(b));

  const decoded = (job: Job): Promise<Raster> =>
    (job.raster ??= options.decode(job.file, job.reading).catch((cause: unknown) => {
      throw new InputError(`${nameOf(job)}: ${cause instanceof Error ? cause.message : String(cause)}`, { cause });
    }));
  const decodeAhead = (from: number): void => {
    let bytes = 0;
    for (const job of jobs.slice(from)) {
      bytes += (pixelsOf(files[job.file]) * (files[job.file].bits ?? 8)) / 2;
      // A failure is thrown when the file's turn comes.
      if (bytes < DECODED_BYTES) decoded(job).catch(() => undefined);
    }
  };

  decodeAhead(0);
  const { width, height } = await decoded(lead);
  for (const job of jobs.filter(({ sources }) => sources.some(({ optional }) => optional)))
    if (isOpaque(await decoded(job))) job.sources = job.sources.filter(({ optional }) => !optional);
  const sources = given.filter((source) => jobs.some((job) => job.sources.includes(source)));
  const channels = sources.reduce((sum, { map }) => sum + MATERIAL_MAPS[map].channels, 0);
  const size = fittedSize({ width, height }, channels, options);
  const material = newMaterial(
    size,
    sources.map(({ map }) => map),
  );

  let relief: Plane | undefined;
  let normals: LoadedSet['normals'];
  for (const [index, job] of jobs.entries()) {
    decodeAhead(index);
    const file = await decoded(job);
    job.raster = undefined;
    const note = (text: string): void => options.note(`${nameOf(job)}: ${text}`);
    for (const text of file.notes ?? []) note(text.replace(' "Read as data" keeps them.', ''));
    if (file.width !== width || file.height !== height) {
      const change = `is ${sizeText(file)}, and is ${hasAspectOf(file, { width, height }) ? 'resized' : 'stretched'} to ${sizeText(size)}`;
      if (hasAspectOf(file, { width, height }) || pixelsOf(file) <= 64) options.note(`${nameOf(job)} ${change}.`);
      else options.warn(`${nameOf(job)} ${change}: its proportions differ from those of ${nameOf(lead)}.`);
    }
    for (const source of job.sources) {
      const { map, channel = 'r' } = source;
      const from = MATERIAL_MAPS[map].channels === 3 ? [0, 1, 2] : [CHANNELS.indexOf(channel)];
      let raster = withinRange(file, map, from, note);
      if (map === 'height') relief = reducedChannel(raster, from[0]);
      if (map === 'normal') {
        raster = withNormalZ(raster, note);
        normals = decideDirection(raster, relief, source, files, options);
        if (!looksLikeNormals(raster)) options.warn(`${nameOf(job)} does not look like a normal map. Check its role.`);
      } else if (map === 'height' && !source.channel && looksLikeNormals(file)) {
        options.warn(`${nameOf(job)} is used as the height, but looks like a normal map. Check its role.`);
      }
      writeMap(material, raster, source, from, normals?.direction);
    }
  }
  const tiles = tilingOf(joinsAlong(material.pixels, 'x'), joinsAlong(material.pixels, 'y'));
  return { image: material.finish(tiles), sources, normals };
}

function writeMap(
  material: MaterialImage,
  raster: Raster,
  { map, invert = false }: MapSource,
  channels: number[],
  direction: NormalDirection | undefined,
): void {
  const first = material.firstOf(map);
  const flipsGreen = map === 'normal' && direction === 'directx';
  const copies = channels.map((from, i) => ({ from, to: first + i, invert: invert || (flipsGreen && from === 1) }));
  if (writeChannels(material.pixels, raster, copies) && map === 'normal') renormalize(material.pixels, first);
}
