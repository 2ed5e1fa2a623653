// Texture optimization (Kwatra and others, 2005): match every patch, vote, and repeat, from coarse to fine.
import { InputError } from '../errors.ts';
import { type Bitmap, type Size, varianceOfBitmap } from '../image/bitmap.ts';
import type { Marks } from '../image/marks.ts';
import { zoomedSize } from '../image/tensors.ts';
import type { Arena } from '../kernels/arena.ts';
import type { Random } from '../random.ts';
import { tilesAlong, type Tiling } from '../values.ts';
import { downsampleHole, excludedPixels, onionPeelFill } from './holes.ts';
import { PatchField, usableCentres } from './patch-field.ts';
import { refineHole } from './refine-hole.ts';
import { SummedArea } from './summed-area.ts';
import { type Copy, copyFrom, pixelAt, assertMinimumSide, type Work } from './work.ts';

export interface OptimizationOptions extends Size {
  /** Odd. */
  patch: number;
  rounds: number;
  evenness: number;
  /** The usage penalty at a fair share of use, as a fraction of the exemplar's variance for each pixel of a patch. */
  usage: number;
  /** The area of large patches that is laid over a hole, in per cent of the hole's. */
  refinement?: number;
  tile: Tiling;
  /** Pixels of the exemplar that no patch may cover. */
  avoid?: Marks;
}

/** The Gaussian of the last vote: narrow, so that the result is as sharp as the exemplar. */
const FINAL_SIGMA = 0.8;
/** A level is used if its exemplar is MIN_PATCHES patches a side and has MIN_POSITIONS valid positions. */
const MIN_PATCHES = 3;
const MIN_POSITIONS = 32;
/** Large patches are laid over a hole on the finest level that has at most this many pixels. */
const MAX_REFINED_PIXELS = 400 ** 2;

/**
 * Weight of a pixel's fourth float, the local gradient magnitude. Voting does not blur it away, so flat regions do not
 * take over.
 */
const TEXTURE_WEIGHT = 2;

function withTextureFeature({ width, height, data }: Bitmap, textureFeature: Float32Array, arena: Arena): Float32Array {
  const pixels = arena.floats(width * height * 4);
  for (let pixel = 0; pixel < width * height; pixel++) {
    for (let c = 0; c < 3; c++) pixels[pixel * 4 + c] = data[pixel * 3 + c];
    pixels[pixel * 4 + 3] = textureFeature[pixel];
  }
  return pixels;
}

/** For each pixel of a level, the mean full-resolution gradient magnitude around it, outside the hole. */
function textureFeatureOf(
  { width, height, data }: Bitmap,
  hole: Uint8Array | undefined,
): (level: Size) => Float32Array {
  const steps = new Float32Array(width * height);
  const counts = new Float32Array(width * height);
  for (let pixel = width + 1; pixel < steps.length; pixel++) {
    if (pixel % width === 0 || (hole && hole[pixel] + hole[pixel - 1] + hole[pixel - width] > 0)) continue;
    counts[pixel] = 1;
    steps[pixel] =
      Math.abs(data[3 * pixel + 1] - data[3 * pixel - 2]) +
      Math.abs(data[3 * pixel + 1] - data[3 * (pixel - width) + 1]);
  }
  const sums = new SummedArea(steps, width, height);
  const areas = new SummedArea(counts, width, height);
  return (level) => {
    const scale = width / level.width;
    const side = Math.round(scale) + 2;
    const textureFeature = new Float32Array(level.width * level.height);
    for (let row = 0, pixel = 0; row < level.height; row++) {
      const y = Math.round((row * height) / level.height) - 1;
      for (let column = 0; column < level.width; column++, pixel++) {
        const x = Math.round(column * scale) - 1;
        textureFeature[pixel] =
          (TEXTURE_WEIGHT * sums.sum(x, y, side, side)) / Math.max(1, areas.sum(x, y, side, side));
      }
    }
    return textureFeature;
  };
}

function bitmapOf(pixels: Float32Array, { width, height }: Size): Bitmap {
  const data = new Float32Array(width * height * 3);
  for (let pixel = 0; pixel < width * height; pixel++)
    for (let c = 0; c < 3; c++) data[pixel * 3 + c] = pixels[pixel * 4 + c];
  return { width, height, data };
}

/** For each pixel, where the nearest matched patch takes it from; −1 if none is beside it. */
function denseField({ matches, centres, options: { target, source, radius, tile } }: PatchField): Int32Array {
  const dense = new Int32Array(matches.length).fill(-1);
  const spread = (centre: number, from: number, to: number): void => {
    const x = centre % target.width;
    const y = (centre - x) / target.width;
    for (let v = from; v <= to; v++) {
      for (let u = from; u <= to; u++) {
        const pixel = pixelAt(target, x + u, y + v, tile);
        if (pixel >= 0 && dense[pixel] < 0) dense[pixel] = matches[centre] + v * source.width + u;
      }
    }
  };
  for (const centre of centres) spread(centre, 0, 1);
  if (dense.includes(-1)) for (const centre of centres) spread(centre, -radius, radius);
  return dense;
}

function upsampleMatches(field: PatchField, coarser: PatchField): void {
  const dense = denseField(coarser);
  const { target, source, radius } = field.options;
  const small = coarser.options;
  const place = (index: number, from: number, side: 'width' | 'height'): number => {
    const within =
      index - (Math.floor((index * small.target[side]) / target[side]) * target[side]) / small.target[side];
    return Math.max(
      radius,
      Math.min(source[side] - 1 - radius, Math.round((from * source[side]) / small.source[side] + within)),
    );
  };
  for (const centre of field.centres) {
    const x = centre % target.width;
    const y = (centre - x) / target.width;
    const from =
      dense[
        Math.floor((y * small.target.height) / target.height) * small.target.width +
          Math.floor((x * small.target.width) / target.width)
      ];
    if (from < 0) continue;
    const match =
      place(y, Math.floor(from / small.source.width), 'height') * source.width +
      place(x, from % small.source.width, 'width');
    if (field.penalties[match] === 0) field.matches[centre] = match;
  }
}

/** Raises the penalty of source areas that are matched more than average, and lowers that of the others. */
function rebalance(field: PatchField, evenness: number): void {
  const {
    matches,
    centres,
    usable,
    options: { source, radius },
  } = field;
  const counts = new Float32Array(source.width * source.height);
  const places = new Float32Array(source.width * source.height);
  for (const centre of centres) counts[matches[centre]]++;
  for (const centre of usable) places[centre] = 1;
  const used = new SummedArea(counts, source.width, source.height);
  const offered = new SummedArea(places, source.width, source.height);
  const step = (evenness * field.totalError()) / centres.length;
  // Wide enough to hold a few matches.
  const reach = Math.max(radius, Math.ceil(Math.sqrt((4 * usable.length) / centres.length)));
  for (const centre of usable) {
    const x = (centre % source.width) - reach;
    const y = Math.floor(centre / source.width) - reach;
    const side = 2 * reach + 1;
    const share = (used.sum(x, y, side, side) * usable.length) / (offered.sum(x, y, side, side) * centres.length);
    field.addPenalty(centre, step * Math.min(2, share - 1));
  }
}

/** `pyramid` is the exemplar and its halves. With a `hole`, the result is the exemplar with that filled. */
export function* optimizePatches(
  pyramid: Bitmap[],
  hole: Uint8Array | undefined,
  options: OptimizationOptions,
  random: Random,
  arena: Arena,
): Work<Copy> {
  const [exemplar] = pyramid;
  const { patch, tile } = options;
  const radius = patch >> 1;
  const size = hole ? exemplar : options;
  assertMinimumSide('Patch optimization needs an exemplar', exemplar, 2 * patch);
  assertMinimumSide('Patch optimization needs a result', size, patch);
  const excluded = excludedPixels(hole, options.avoid);
  const levels = pyramid
    .map((source, level) => {
      const gap = hole && downsampleHole(hole, exemplar, source);
      const closed = options.avoid && excluded ? downsampleHole(excluded, exemplar, source) : gap;
      return {
        source,
        gap,
        closed,
        level,
        target: hole ? source : zoomedSize(size, 2 ** -level),
        usable: usableCentres(source, radius, closed),
      };
    })
    .filter(
      ({ level, source, target, usable }) =>
        level === 0 ||
        (Math.min(source.width, source.height) >= MIN_PATCHES * patch &&
          Math.min(target.width, target.height) >= 2 * patch &&
          usable.length >= MIN_POSITIONS),
    );
  if (levels[0].usable.length === 0)
    throw new InputError(
      `No patch of ${patch}×${patch} lies wholly outside the mask, so there is nothing to copy from. Use a smaller mask or patch.`,
    );

  // A coarse level decides the layout, and a round there is cheap.
  const roundsAt = (level: number): number =>
    level === 0 && levels.length > 1
      ? Math.ceil(options.rounds / 3)
      : options.rounds * Math.min(level, 3) || options.rounds;
  const total = levels.reduce((sum, { level }) => sum + roundsAt(level), 0);
  const textureFeature = textureFeatureOf(exemplar, excluded);
  const refined = levels.find(({ source }) => source.width * source.height <= MAX_REFINED_PIXELS)?.level;
  let done = 0;
  let coarser = undefined as PatchField | undefined;
  let picture = (): Bitmap => exemplar;
  for (const { source, gap, closed, level, target, usable } of levels.toReversed()) {
    const gaps = gap && new SummedArea(gap, target.width, target.height);
    const across = tilesAlong(tile, 'x') ? [-1, 0, 1] : [0];
    const down = tilesAlong(tile, 'y') ? [-1, 0, 1] : [0];
    const touchesHole = (x: number, y: number): boolean =>
      !gaps ||
      across.some((u) =>
        down.some((v) => gaps.sum(x - radius + u * target.width, y - radius + v * target.height, patch, patch) > 0),
      );
    const usagePenalty = gap ? 0 : options.usage * patch * patch * varianceOfBitmap(source);
    const field = new PatchField(
      { target, source, vectors: 1, radius, tile, usagePenalty },
      usable,
      random,
      arena,
      touchesHole,
    );
    const texture = textureFeature(source);
    const from = withTextureFeature(source, texture, arena).byteOffset;
    const start = (known: Uint8Array): Float32Array => {
      if (coarser) return withTextureFeature(source, texture, arena);
      const filled = onionPeelFill(
        { ...source, data: source.data.map((_, i) => texture[Math.floor(i / 3)]) },
        known,
        tile,
      );
      return withTextureFeature(
        onionPeelFill(source, known, tile),
        texture.map((_, pixel) => filled.data[3 * pixel]),
        arena,
      );
    };
    const pixels = gap ? start(gap) : arena.floats(target.width * target.height * 4);
    gap?.forEach((missing, pixel) => missing || (field.totals[pixel] = -1));
    if (coarser) upsampleMatches(field, coarser);
    field.countUsage();
    if (coarser || !gap) field.vote(pixels.byteOffset, from, coarser ? radius / 2 : FINAL_SIGMA);
    picture = (): Bitmap => bitmapOf(pixels, target);
    for (let round = roundsAt(level); round > 0; round--) {
      yield { done: done++, total, picture };
      if (gap && closed && options.refinement && level === refined && round === 1) {
        const marks = (data: Uint8Array): Marks => ({ width: source.width, height: source.height, data });
        const given = { hole: marks(gap), excluded: marks(closed), radius, refinement: options.refinement, tile };
        const refining = refineHole(picture(), denseField(field), given, random, arena);
        let next = refining.next();
        for (; !next.done; next = refining.next()) yield { done, total, picture };
        for (const centre of field.centres)
          if (gap[centre] && field.penalties[next.value[centre]] === 0) field.matches[centre] = next.value[centre];
        field.vote(pixels.byteOffset, from, FINAL_SIGMA);
      }
      for (let sweep = coarser ? 1 : 3; sweep > 0; sweep--) field.sweep(pixels.byteOffset, from, coarser ? 4 : 32);
      field.vote(pixels.byteOffset, from, level === 0 && round === 1 ? FINAL_SIGMA : radius / 1.5);
      if (!gap && round > 1 && options.evenness > 0) rebalance(field, options.evenness);
    }
    coarser = field;
  }
  const dense = denseField(coarser as PatchField);
  return copyFrom(exemplar, picture(), hole ? dense.map((source, pixel) => (hole[pixel] ? source : pixel)) : dense);
}
