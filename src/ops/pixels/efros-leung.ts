import { InputError } from '../errors.ts';
import type { Bitmap, Size } from '../image/bitmap.ts';
import type { Marks } from '../image/marks.ts';
import type { Arena } from '../kernels/arena.ts';
import { excludedPixels } from '../patches/holes.ts';
import { usableCentres } from '../patches/patch-field.ts';
import { type Copy, copyFrom, pixelAt, assertMinimumSide, type Work } from '../patches/work.ts';
import type { Random } from '../random.ts';
import type { Tiling } from '../values.ts';
import { fromPlanes, type Matches, NeighbourSearch, toPlanes } from './neighbour-search.ts';
import { PixelCanvas, windowOffsets } from './pixel-canvas.ts';

export interface GrowthOptions extends Size {
  /** Odd. */
  window: number;
  tolerance: number;
  choice: 'random' | 'mean';
  reach: number;
  tile: Tiling;
  /** Pixels of the exemplar that no window may cover. */
  avoid?: Marks;
}

/** The mean squared error up to which a match is taken at first. */
const FIRST_THRESHOLD = 0.3;
/**
 * Two growth fronts have met where this fraction of a window is known. Those pixels are synthesised again at the end.
 */
const ENCLOSED = 0.8;
const RESYNTHESIS_ROUNDS = 3;
const PIXELS_PER_YIELD = 32;

/** Efros and Leung (1999). With a `hole`, the result is the exemplar with that filled. */
export function* growPixels(
  exemplar: Bitmap,
  hole: Uint8Array | undefined,
  options: GrowthOptions,
  random: Random,
  arena: Arena,
): Work<Copy> {
  const { window, tile } = options;
  assertMinimumSide('Efros–Leung needs an exemplar', exemplar, 2 * window);
  const size = hole ? exemplar : options;
  const usable = usableCentres(exemplar, window >> 1, excludedPixels(hole, options.avoid));
  if (usable.length === 0)
    throw new InputError(
      `No window of ${window}×${window} lies wholly outside the mask, so there is nothing to copy from. Use a smaller mask or window.`,
    );
  const source = toPlanes(exemplar);
  const search = new NeighbourSearch(source, exemplar, usable, 3 * window * window, arena);
  const canvas = new PixelCanvas(size, exemplar.width, tile, options.reach);
  const { field } = canvas;
  const offsets = windowOffsets(window, window / 6.4);
  const adjacent = windowOffsets(3, window / 6.4);
  const around = (pixel: number): number[] =>
    adjacent
      .map(({ dx, dy }) => pixelAt(size, (pixel % size.width) + dx, Math.floor(pixel / size.width) + dy, tile))
      .filter((other) => other >= 0);

  if (hole) {
    canvas.planes.forEach((plane, c) => plane.set(source[c].map((value, pixel) => (hole[pixel] ? 0 : value))));
    hole.forEach((missing, pixel) => missing || (field[pixel] = pixel));
  } else {
    const from = usable[random.below(usable.length)];
    const x = random.below(size.width);
    const y = random.below(size.height);
    for (const { dx, dy } of [{ dx: 0, dy: 0 }, ...adjacent]) {
      const pixel = pixelAt(size, x + dx, y + dy, tile);
      if (pixel < 0) continue;
      canvas.visit(pixel, adjacent);
      canvas.fill(from + dy * exemplar.width + dx, source);
    }
  }

  const total = field.reduce((count, from) => count + Number(from < 0), 0);
  const wholeWeight = offsets.reduce((sum, { weight }) => sum + weight, 0);
  const meetings = new Set<number>();
  const matchAt = (pixel: number): Matches & { weight: number } => {
    const weight = canvas.visit(pixel, offsets);
    for (let plane = 0; plane < 3; plane++) canvas.addTaps(search, plane);
    return { ...canvas.find(search, options.tolerance), weight };
  };
  const fill = (positions: number[]): void =>
    canvas.fill(positions[random.below(positions.length)], source, options.choice === 'mean' ? positions : undefined);
  const picture = (): Bitmap => fromPlanes(canvas.planes, size);
  const rim = new Set<number>();
  for (let pixel = 0; pixel < field.length; pixel++)
    if (field[pixel] >= 0) for (const other of around(pixel)) if (field[other] < 0) rim.add(other);
  let front = [...rim];
  for (let done = 0, tried = 0, threshold = FIRST_THRESHOLD; front.length > 0;) {
    const ranked = front
      .map((pixel) => ({ pixel, known: around(pixel).filter((other) => field[other] >= 0).length + random.next() }))
      .sort((a, b) => b.known - a.known);
    const before = done;
    const next = new Set<number>();
    for (const { pixel } of ranked) {
      if (tried++ % PIXELS_PER_YIELD === 0) yield { done, total, picture };
      const { positions, error, weight } = matchAt(pixel);
      if (error === Infinity) throw new InputError('The exemplar holds values that are not finite numbers.');
      if (error / (3 * weight) > threshold) next.add(pixel);
      else {
        fill(positions);
        if (weight > ENCLOSED * wholeWeight) for (const other of [pixel, ...around(pixel)]) meetings.add(other);
        for (const other of around(pixel)) next.add(other);
        done++;
      }
    }
    if (done === before) threshold *= 1.1;
    front = [...next].filter((pixel) => field[pixel] < 0);
  }
  for (let round = 0; round < RESYNTHESIS_ROUNDS; round++) {
    for (const pixel of [...meetings].filter((other) => !hole || hole[other])) {
      yield { done: total, total, picture };
      fill(matchAt(pixel).positions);
    }
  }
  const result = picture();
  // Going through the planes rounds, and a copy should be exact.
  field.forEach(
    (from, pixel) =>
      (options.choice === 'random' || (hole && !hole[pixel])) &&
      result.data.set(exemplar.data.subarray(3 * from, 3 * from + 3), 3 * pixel),
  );
  return copyFrom(exemplar, result, field);
}
