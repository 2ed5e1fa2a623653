// Reads all maps of a set through one field, and joins each as its kind needs.
import { type Field, patchAt, PATCH_WORDS } from '../../fields/field.ts';
import { type Framed, isFramedAs, resampledFor, warpBetween } from '../../fields/frames.ts';
import { PatchReader } from '../../fields/patch-reader.ts';
import { copyRun, type FieldBlending, meanPatchSide } from '../../fields/read-field.ts';
import { forEachRun } from '../../fields/run-lengths.ts';
import { SEAM_WORDS, seamsIn } from '../../fields/seams.ts';
import type { Bitmap } from '../../image/bitmap.ts';
import { mapName } from '../../image/channels.ts';
import { Arena } from '../../kernels/arena.ts';
import type { Work } from '../../patches/work.ts';
import { bitmapOf, type ChannelRange, type Interleaved, samplePixels, samplesAt, triplesOf } from './interleaved.ts';
import { normalPerSlope, slopeMatrices, turnNormals } from './normals.ts';
import { PoissonBlender } from './poisson.ts';
import { allocateBytes, type Seams } from './seam-band.ts';

export type FramedMaps = Interleaved & Pick<Framed, 'warp'>;

/** Steps fade over these shares of a patch's side. A height's fade further, since the fade is a slope of its own. */
const REACH = 1 / 14;
const HEIGHT_REACH = 1 / 6;
/** The same where patches are small, as a share of the source's side. */
const LEAST_REACH = 1 / 32;
/** In pixels. */
const FEATHER_REACH = 3;
/** A step is taken out up to this size. A larger one is an edge between two things, and would smear. */
const LARGEST_COLOUR_STEP = 0.12;
const LARGEST_STEP = 0.3;
/** These maps are masks if this share of their values is within the second number of 0 or 1. Masks are not blended. */
const MASKS = ['alpha', 'metalness', 'emission'];
const MASK_SHARE = 0.8;
const MASK_TOLERANCE = 0.1;

/** How a channel is joined. */
interface Join {
  reach: number;
  largestStep: number;
}

function joinsOf(maps: Interleaved, field: Field, blending: FieldBlending): Join[] {
  const side = meanPatchSide(field);
  const pixels = samplePixels(maps, 1024);
  const isMask = (channel: number): boolean =>
    samplesAt(maps, channel, pixels).filter((value) => Math.min(value, 1 - value) < MASK_TOLERANCE).length >
    MASK_SHARE * pixels.length;
  const [{ width, height }] = field.sources;
  const least = Math.max(FEATHER_REACH, LEAST_REACH * Math.min(width, height));
  return maps.channels.map((channel, c) => {
    if (blending === 'none' || (MASKS.includes(mapName(channel)) && isMask(c))) return { reach: 1, largestStep: 0 };
    if (channel.role === 'height') return { reach: Math.max(least, HEIGHT_REACH * side), largestStep: Infinity };
    const reach = blending === 'two-band' ? Math.max(least, REACH * side) : FEATHER_REACH;
    return { reach, largestStep: channel.role === 'colour' ? LARGEST_COLOUR_STEP : LARGEST_STEP };
  });
}

/** Marks the pixels that a field leaves where they were, if it has its source's size and any such. */
export function pixelsInPlace(field: Field, arena: Arena): Uint8Array | undefined {
  const { width, height, sources, labels } = field;
  if (sources[0].width !== width || sources[0].height !== height || sources[0].wraps) return undefined;
  const inPlace = Array.from({ length: field.patches.length / PATCH_WORDS }, (_, label) => {
    const { source, left, top, sourceLeft, sourceTop } = patchAt(field, label);
    return source === 0 && (sourceLeft - left) % width === 0 && (sourceTop - top) % height === 0;
  });
  if (!inPlace.includes(true)) return undefined;
  const kept = allocateBytes(width * height, arena);
  for (let y = 0; y < height; y++)
    forEachRun(labels, y, (start, end, label) => kept.fill(Number(inPlace[label]), y * width + start, y * width + end));
  return kept;
}

/** Some channels of each of the field's sources, with their normals turned as the source is. */
function framesOf(field: Field, photos: FramedMaps[], range: ChannelRange, arena: Arena): Bitmap[] {
  const parts = photos.map((photo) => ({ ...bitmapOf(photo, range, arena), warp: photo.warp }));
  const channels = photos[0].channels.slice(range.first, range.first + range.count);
  return field.sources.map((source) => {
    const part = parts[source.photo];
    const frame = resampledFor(source, part, arena);
    if (frame !== part && channels[0].role === 'normal')
      turnNormals({ ...frame, channels }, slopeMatrices(source, part, warpBetween(source, part), source.displacement));
    return frame;
  });
}

function* copyPatches(target: Interleaved, range: ChannelRange, field: Field, reader: PatchReader): Generator<void> {
  const stride = target.channels.length;
  const row = new Float32Array(3 * field.width);
  for (let y = 0; y < field.height; y++) {
    if (y % 256 === 0) yield;
    const start = y * field.width * stride;
    const isDirect = reader.channels === stride && range.count === stride;
    forEachRun(field.labels, y, (from, end, label) =>
      copyRun(
        reader,
        label,
        from,
        y,
        end - from,
        isDirect ? target.data : row,
        (isDirect ? start : 0) + from * reader.channels,
      ),
    );
    for (let c = 0; !isDirect && c < range.count; c++)
      for (let x = 0, to = start + range.first + c; x < field.width; x++, to += stride)
        target.data[to] = row[3 * x + c];
  }
}

/**
 * For each seam, what must be added to the rise across it, so that this is the mean of the two patches' own rises. `steps`
 * has an array for each four channels. A patch in place does not count, since what it has past the seam was to be replaced.
 */
function measureSteps(
  steps: Float32Array[],
  range: ChannelRange,
  result: Seams,
  reader: PatchReader,
  target: Interleaved,
): void {
  const { seams, kept, width } = result;
  const stride = target.channels.length;
  for (let at = 0, step = 0; at < seams.length; at += SEAM_WORDS, step += 4) {
    const p = seams[at + 1] * width + seams[at];
    const q = seams[at + 4] * width + seams[at + 3];
    const beyondFirst = kept?.[p] ? -1 : reader.indexAt(seams[at + 2], seams[at + 3], seams[at + 4]);
    const beforeSecond = kept?.[q] ? -1 : reader.indexAt(seams[at + 5], seams[at], seams[at + 1]);
    const known = Math.max(1, Number(beyondFirst >= 0) + Number(beforeSecond >= 0));
    const first = reader.frameOf(seams[at + 2]).data;
    const second = reader.frameOf(seams[at + 5]).data;
    for (let c = 0, channel = range.first; c < range.count; c++, channel++) {
      const atP = target.data[p * stride + channel];
      const atQ = target.data[q * stride + channel];
      const rise =
        (beyondFirst < 0 ? 0 : first[beyondFirst + c] - atP) + (beforeSecond < 0 ? 0 : atQ - second[beforeSecond + c]);
      steps[channel >> 2][step + (channel & 3)] = rise / known - (atQ - atP);
    }
  }
}

/** Holds the steps of each map to its largest. A map's channels shrink together, which keeps a colour's hue. */
function limitSteps(steps: Float32Array[], { channels }: Interleaved, joins: Join[]): void {
  const names = channels.map(mapName);
  for (const name of new Set(names)) {
    const first = names.indexOf(name);
    const last = names.lastIndexOf(name);
    const largest = Math.min(...joins.slice(first, last + 1).map(({ largestStep }) => largestStep));
    for (let step = 0; largest < Infinity && step < steps[0].length; step += 4) {
      let size = 0;
      for (let c = first; c <= last; c++) size = Math.max(size, Math.abs(steps[c >> 2][step + (c & 3)]));
      for (let c = first; size > largest && c <= last; c++) steps[c >> 2][step + (c & 3)] *= largest / size;
    }
  }
}

/** The slope that joining adds to the height is added to the normals too, so that the two still agree. */
function* blend(
  target: Interleaved,
  result: Seams,
  steps: Float32Array[],
  joins: Join[],
  arena: Arena,
): Generator<void> {
  const { channels } = target;
  const [normal, height] = ['normal', 'height'].map((role) => channels.findIndex((channel) => channel.role === role));
  const blender = new PoissonBlender(result, Math.max(...joins.map(({ reach }) => reach)), arena);
  for (const [group, own] of steps.entries()) {
    yield;
    if (own.every((step) => step === 0)) continue;
    const reaches = joins.slice(4 * group, 4 * group + 4).map(({ reach }) => reach);
    const correction = blender.blend(target, { first: 4 * group, count: reaches.length }, own, reaches);
    if (normal < 0 || height >> 2 !== group) continue;
    const gain = normalPerSlope(target);
    const slopes = blender.slopesOf(correction, own, height & 3);
    const data = slopes.data.map((slope, at) => (at & 1 ? gain : -gain) * slope);
    blender.addGrid(target, { first: normal, count: 2 }, { ...slopes, data });
  }
}

/** The field's labels have the result's size. Pixels that `kept` marks are copied as they are. */
export function* readMaps(
  target: Interleaved,
  field: Field,
  photos: FramedMaps[],
  blending: FieldBlending,
  kept: Uint8Array | undefined,
  arena: Arena,
): Work<void> {
  const { width, height, tiles, sources } = field;
  const { channels } = target;
  const seams = blending === 'none' ? new Int32Array() : seamsIn(field.labels, tiles);
  const result = { width, height, tiles, seams, kept };
  const steps = Array.from(
    { length: Math.ceil(channels.length / 4) },
    () => new Float32Array((4 * seams.length) / SEAM_WORDS),
  );
  const areFramed = sources.every((source) => isFramedAs(source, photos[source.photo]));
  const ranges = areFramed ? [{ first: 0, count: channels.length }] : triplesOf(channels);
  const total = ranges.length + 1;
  for (const [done, range] of ranges.entries()) {
    const parts = new Arena();
    try {
      const reader = areFramed
        ? new PatchReader(
            field,
            sources.map(({ photo }) => photos[photo]),
            channels.length,
          )
        : new PatchReader(field, framesOf(field, photos, range, parts));
      for (const copying = copyPatches(target, range, field, reader); !copying.next().done;) yield { done, total };
      measureSteps(steps, range, result, reader, target);
    } finally {
      parts.dispose();
    }
  }
  if (seams.length > 0) {
    const joins = joinsOf(photos[0], field, blending);
    limitSteps(steps, target, joins);
    for (const joining = blend(target, result, steps, joins, arena); !joining.next().done;)
      yield { done: ranges.length, total };
  }
  turnNormals(target, undefined, kept);
}
