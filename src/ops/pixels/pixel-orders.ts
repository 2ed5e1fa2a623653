// The orders in which the pixels of a level are made, and made again.
import type { CopyStep } from '../copying/steps.ts';
import type { Size } from '../image/bitmap.ts';
import { pixelAt } from '../patches/work.ts';
import type { Random } from '../random.ts';
import { tilesAlong, type Tiling } from '../values.ts';
import { windowOffsets } from './pixel-canvas.ts';
import { loadWindow } from './pixel-choice.ts';
import type { PixelLevel } from './pixel-level.ts';
import type { Pass, PixelSteps } from './pixel-steps.ts';

export type Steps = Generator<CopyStep, void, void>;

const ADJACENT = windowOffsets(3, Infinity);
/** The mean squared error up to which a growing picture takes a match at first. */
const FIRST_THRESHOLD = 0.3;
/** Worst first, the costs are measured again after this share of the pixels. */
const BATCH_SHARE = 0.1;
/** They are measured over this many of the nearest neighbours, which make 5×5. */
const SEAM_NEIGHBOURS = 24;
const MEASURES_PER_PAUSE = 1024;

export function around({ canvas: { size, tile } }: PixelLevel, pixel: number): number[] {
  return ADJACENT.map(({ dx, dy }) =>
    pixelAt(size, (pixel % size.width) + dx, Math.floor(pixel / size.width) + dy, tile),
  ).filter((other) => other >= 0);
}

/** The pixels that are to be made, in reading order. */
export function openPixels(level: PixelLevel): Int32Array {
  return level.canvas.field.map((_, pixel) => pixel).filter((pixel) => level.isOpen(pixel));
}

/**
 * Row after row, each from a random column and on around the wrap. What does not fit where a row closes is then
 * scattered, and does not line up along the border.
 */
export function staggeredRows({ width, height }: Size, random: Random): Int32Array {
  const pixels = new Int32Array(width * height);
  for (let y = 0; y < height; y++)
    for (let x = 0, first = random.below(width); x < width; x++)
      pixels[y * width + x] = y * width + ((first + x) % width);
  return pixels;
}

/** Copies 3×3 pixels to a random place, or takes them as they are if the level has first values. */
function plantSeed({ level, random }: PixelSteps): void {
  const { canvas, plan } = level;
  const from = plan.usable[random.below(plan.usable.length)];
  const x = random.below(plan.size.width);
  const y = random.below(plan.size.height);
  for (const { dx, dy } of [{ dx: 0, dy: 0 }, ...ADJACENT]) {
    const pixel = pixelAt(plan.size, x + dx, y + dy, canvas.tile);
    if (pixel < 0) continue;
    canvas.visit(pixel, ADJACENT);
    canvas.fill(level.start?.[pixel] ?? from + dy * plan.exemplar.width + dx, level.planes);
  }
}

/**
 * Efros and Leung's order: ring after ring around a seed or into a hole, and in each the pixels with the most known
 * neighbours first. A pixel without a good match waits for the next ring.
 */
export function* grow(steps: PixelSteps, pass: Pass, onMade: () => void): Steps {
  const { level, random } = steps;
  const { field } = level.canvas;
  if (!field.some((from) => from >= 0)) {
    plantSeed(steps);
    steps.total -= field.reduce((count, from) => count + Number(from >= 0), 0);
  }
  const rim = new Set<number>();
  for (let pixel = 0; pixel < field.length; pixel++)
    if (field[pixel] >= 0) for (const other of around(level, pixel)) if (field[other] < 0) rim.add(other);
  let front = [...rim];
  for (let made = 0, threshold = FIRST_THRESHOLD; front.length > 0;) {
    const ranked = front
      .map((pixel) => ({
        pixel,
        known: around(level, pixel).filter((other) => field[other] >= 0).length + random.next(),
      }))
      .sort((a, b) => b.known - a.known);
    const before = made;
    const next = new Set<number>();
    for (const { pixel } of ranked) {
      if (steps.choose(pixel, pass, threshold)) {
        yield steps;
        steps.write(pass, made++);
        onMade();
        for (const other of around(level, pixel)) next.add(other);
      } else {
        next.add(pixel);
        yield* steps.pause();
      }
    }
    if (made === before) threshold *= 1.1;
    front = [...next].filter((pixel) => field[pixel] < 0);
  }
}

/** The pixels that a causal window matched without seeing what they adjoin: across a border, or around a hole. */
export function unseenEdges(level: PixelLevel, window: number, tile: Tiling): Int32Array {
  const { size, hole } = level.plan;
  const nearEdge = (place: number, side: number, axis: 'x' | 'y'): boolean =>
    tilesAlong(tile, axis) && (place < window || place >= side - window);
  return openPixels(level).filter((pixel) => {
    const x = pixel % size.width;
    const y = Math.floor(pixel / size.width);
    if (nearEdge(x, size.width, 'x') || nearEdge(y, size.height, 'y')) return true;
    return hole && level.whole.some(({ dx, dy }) => hole[pixelAt(size, x + dx, y + dy, tile)] === 0);
  });
}

/** Makes `count` pixels again, those first whose surroundings are least like their sources'. */
export function* worstFirst(steps: PixelSteps, pass: Pass, count: number): Steps {
  const { level } = steps;
  const { field } = level.canvas;
  const open = openPixels(level);
  const near = level.whole.slice(0, SEAM_NEIGHBOURS);
  const costs = new Float32Array(field.length);
  const tries = new Uint16Array(field.length);
  for (let left = count; left > 0;) {
    level.forgetUses();
    for (const [i, pixel] of open.entries()) {
      if (i % MEASURES_PER_PAUSE === 0) yield* steps.pause();
      const known = level.visit(pixel, near);
      loadWindow({ level, pixel, known, search: 'exact' });
      const error = level.search.errorAt(field[pixel]);
      // A pixel that stays bad gives way to others. The rim of a seed may come from where no window fits.
      costs[pixel] = (error < Infinity ? error / level.normaliser(known) : 1) / (1 + tries[pixel]);
    }
    const worst = open
      .toSorted((a, b) => costs[b] - costs[a] || a - b)
      .subarray(0, Math.min(left, Math.ceil(BATCH_SHARE * open.length)));
    for (const pixel of worst) tries[pixel]++;
    yield* steps.make(worst, pass, () => field.length);
    left -= worst.length;
  }
}
