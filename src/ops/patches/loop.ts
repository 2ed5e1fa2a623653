// A video texture by graph cut (Kwatra and others, 2003): each pixel loops back at the frame where the jump costs
// least.
import { InputError } from '../errors.ts';
import { type Bitmap, fromRaster } from '../image/bitmap.ts';
import type { Random } from '../random.ts';
import type { Frames } from '../values.ts';
import { MaxFlow } from './max-flow.ts';
import type { Work } from './work.ts';

export interface LoopOptions {
  overlap: number;
  /** The least fraction of the frames that the loop keeps. */
  length: number;
}

/** The cut is found on frames of about this side, and enlarged smoothly. */
const CUT_SIDE = 64;
/** Transitions within this fraction of the best are equally likely. */
const TOLERANCE = 0.05;

function differences(a: Bitmap, b: Bitmap): Float32Array {
  const squared = (at: number): number => (a.data[at] - b.data[at]) ** 2;
  return new Float32Array(a.width * a.height).map((_, pixel) =>
    Math.sqrt(squared(3 * pixel) + squared(3 * pixel + 1) + squared(3 * pixel + 2)),
  );
}

/** Two stretches of `overlap` frames, from `start` and from `start + period`, that look alike. */
function* chooseTransition(
  small: Bitmap[],
  overlap: number,
  least: number,
  random: Random,
): Work<{ start: number; period: number }> {
  const found: { start: number; period: number; cost: number }[] = [];
  for (let period = least; period + overlap <= small.length; period++) {
    yield { done: period - least, total: small.length - overlap - least + 2 };
    const costs = small
      .slice(period)
      .map((frame, i) => differences(frame, small[i]).reduce((sum, value) => sum + value));
    for (let start = 0; start + overlap <= costs.length; start++)
      found.push({ start, period, cost: costs.slice(start, start + overlap).reduce((sum, cost) => sum + cost) });
  }
  const best = found.reduce((lowest, { cost }) => Math.min(lowest, cost), Infinity);
  const good = found.filter(({ cost }) => cost <= best * (1 + TOLERANCE));
  return good[random.below(good.length)];
}

/** For each frame of the overlap, 1 where the start of the sequence has taken over from its end. */
function* cutThroughTime(ending: Bitmap[], starting: Bitmap[]): Generator<void, Float32Array[], void> {
  const { width, height } = ending[0];
  const area = width * height;
  const gaps = ending.map((frame, time) => differences(frame, starting[time]));
  const graph = new MaxFlow(area * gaps.length, 3 * area * gaps.length);
  gaps.forEach((gap, time) => {
    for (let pixel = 0; pixel < area; pixel++) {
      const node = graph.addNode();
      if (pixel % width > 0) graph.addEdge(node, node - 1, gap[pixel] + gap[pixel - 1]);
      if (pixel >= width) graph.addEdge(node, node - width, gap[pixel] + gap[pixel - width]);
      if (time > 0) graph.addEdge(node, node - area, gap[pixel] + gaps[time - 1][pixel]);
      // The terminal capacity exceeds the sum of a node's edges, so it is a hard constraint.
      graph.addTerminals(node, time === 0 ? 100 : 0, time === gaps.length - 1 ? 100 : 0);
    }
  });
  yield* graph.solve();
  return gaps.map((gap, time) => gap.map((_, pixel) => Number(graph.onSinkSide(time * area + pixel))));
}

function mixed(
  ending: Uint8ClampedArray,
  starting: Uint8ClampedArray,
  { width, height }: Frames,
  shares: Float32Array,
  small: Bitmap,
): Uint8ClampedArray<ArrayBuffer> {
  const rgba = new Uint8ClampedArray(ending.length);
  const place = (index: number, side: number, smallSide: number): number =>
    Math.max(0, Math.min(smallSide - 1, ((index + 0.5) * smallSide) / side - 0.5));
  for (let y = 0, at = 0; y < height; y++) {
    const v = place(y, height, small.height);
    for (let x = 0; x < width; x++) {
      const u = place(x, width, small.width);
      const along = (row: number): number =>
        shares[row * small.width + Math.floor(u)] * (1 - (u % 1)) + shares[row * small.width + Math.ceil(u)] * (u % 1);
      const share = along(Math.floor(v)) * (1 - (v % 1)) + along(Math.ceil(v)) * (v % 1);
      for (let c = 0; c < 4; c++, at++) rgba[at] = ending[at] + share * (starting[at] - ending[at]);
    }
  }
  return rgba;
}

export function* loop(
  sequence: Frames,
  options: LoopOptions,
  random: Random,
): Work<{ frames: Frames; start: number; overlap: number }> {
  const { width, height, frames } = sequence;
  if (frames.length < 4)
    throw new InputError(
      `A loop needs at least 4 frames, and there ${frames.length === 1 ? 'is 1' : `are ${frames.length}`}.`,
    );
  const overlap = Math.min(options.overlap, frames.length >> 1);
  const shrink = Math.min(width, height, Math.ceil(Math.max(width, height) / CUT_SIDE));
  const small = frames.map(({ rgba }) => fromRaster({ width, height, rgba }, shrink));
  const least = Math.max(overlap, Math.min(frames.length - overlap, Math.round(options.length * frames.length)));
  const { start, period } = yield* chooseTransition(small, overlap, least, random);
  const cutting = cutThroughTime(
    small.slice(start + period, start + period + overlap),
    small.slice(start, start + overlap),
  );
  const total = frames.length - overlap - least + 2;
  const uncut = (): Frames => ({ ...sequence, frames: frames.slice(start, start + period) });
  let cut = cutting.next();
  for (; !cut.done; cut = cutting.next()) yield { done: total - 1, total, frames: uncut };
  const shares = cut.value;
  const looped = frames.slice(start, start + period).map(({ rgba }, step) => ({
    step,
    rgba: step < overlap ? mixed(frames[start + period + step].rgba, rgba, sequence, shares[step], small[0]) : rgba,
  }));
  return { frames: { width, height, rate: sequence.rate, frames: looped }, start, overlap };
}
