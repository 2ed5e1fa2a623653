// Ambient occlusion of a height map, from its horizon in eight directions. Far horizons are found on a pyramid's coarse
// levels, so the work for a pixel does not grow with the distance.
import * as tf from '@tensorflow/tfjs-core';
import { type Edges, paddedIndices, paddingsOf } from '../../tensor/taps.ts';
import { forEachEnlargedStrip, mapTensor, pyramidOf, sizeOf, valuesOf } from './planes.ts';

const DIRECTIONS = 8;
/** The horizon is looked for up to this many depths away. From further, the whole depth hides under 6% of the sky. */
const REACH = 4;
/** Each level looks this many of its own pixels away. Nearer ones are blurred into the pixel itself. */
const STEP = 2;
/** A relief of this many pixels or more is smooth enough to be worked on at half the size, in a third of the time. */
const HALVED_FROM_DEPTH = 8;

/**
 * Raises one row's horizons, which start at `first`, to the tangents towards the pixels `STEP` away. `across` and `down`
 * turn a difference in height into a tangent.
 */
function raiseRow(
  horizons: Float32Array,
  first: number,
  heights: Float32Array,
  [above, row, below]: number[],
  columns: Int32Array,
  [across, down]: number[],
): void {
  const diagonal = 1 / Math.hypot(1 / across, 1 / down);
  for (let x = 0, at = first; x < columns.length - 2 * STEP; x++, at += DIRECTIONS) {
    const left = columns[x];
    const right = columns[x + 2 * STEP];
    const own = heights[row + x];
    horizons[at] = larger(horizons[at], across * (heights[row + left] - own));
    horizons[at + 1] = larger(horizons[at + 1], across * (heights[row + right] - own));
    horizons[at + 2] = larger(horizons[at + 2], down * (heights[above + x] - own));
    horizons[at + 3] = larger(horizons[at + 3], down * (heights[below + x] - own));
    horizons[at + 4] = larger(horizons[at + 4], diagonal * (heights[above + left] - own));
    horizons[at + 5] = larger(horizons[at + 5], diagonal * (heights[above + right] - own));
    horizons[at + 6] = larger(horizons[at + 6], diagonal * (heights[below + left] - own));
    horizons[at + 7] = larger(horizons[at + 7], diagonal * (heights[below + right] - own));
  }
}

/** Math.max branches, and on a rough surface the branch cannot be predicted. */
function larger(a: number, b: number): number {
  return (a + b + Math.abs(a - b)) / 2;
}

/** Writes, from `first` on, 1 less `strength` times the hidden share of the sky. */
function writeOpenness(target: Float32Array, first: number, horizons: Float32Array, strength: number): void {
  for (let at = 0, to = first; at < horizons.length; to++) {
    let open = 0;
    for (const end = at + DIRECTIONS; at < end; at += 2) {
      const a = 1 + horizons[at] * horizons[at];
      const b = 1 + horizons[at + 1] * horizons[at + 1];
      open += (a + b) / (a * b);
    }
    target[to] = larger(0, 1 - strength * (1 - open / DIRECTIONS));
  }
}

/** White is open. A height of 1 stands `depth` pixels above one of 0. */
export function occlusionFromHeight(map: tf.Tensor4D, depth: number, strength: number, edges: Edges): tf.Tensor4D {
  const full = sizeOf(map);
  const [down, across] = paddingsOf(edges);
  const levels = pyramidOf(map, Math.log2((REACH * depth) / STEP), edges);
  const finest = Math.min(levels.length - 1, Number(depth >= HALVED_FROM_DEPTH));
  let result = tf.zeros<tf.Rank.R4>([1, 1, 1, DIRECTIONS]);
  for (const level of levels.slice(finest).toReversed()) {
    const { width, height } = sizeOf(level);
    const rows = paddedIndices(height, STEP, down);
    const columns = paddedIndices(width, STEP, across);
    const gains = [width / full.width, height / full.height].map((zoom) => (depth * zoom) / STEP);
    const heights = valuesOf(level);
    const values = new Float32Array(width * height * (level === levels[finest] ? 1 : DIRECTIONS));
    forEachEnlargedStrip(result, { width, height }, 'linear', edges, (horizons, top, count) => {
      for (let y = top; y < top + count; y++) {
        const starts = [rows[y] * width, y * width, rows[y + 2 * STEP] * width];
        raiseRow(horizons, (y - top) * width * DIRECTIONS, heights, starts, columns, gains);
      }
      if (level === levels[finest]) writeOpenness(values, top * width, horizons, strength);
      else values.set(horizons, top * width * DIRECTIONS);
    });
    tf.dispose(level === map ? result : [result, level]);
    result = mapTensor(values, { width, height });
  }
  if (finest === 0) return result;
  const enlarged = new Float32Array(map.size);
  forEachEnlargedStrip(result, full, 'linear', edges, (strip, top) => enlarged.set(strip, top * full.width));
  result.dispose();
  return mapTensor(enlarged, full);
}
