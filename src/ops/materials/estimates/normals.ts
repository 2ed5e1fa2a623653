// OpenGL normals, stored as (n + 1)/2. Rows run down, and green points up.
import type * as tf from '@tensorflow/tfjs-core';
import { type Edges, paddedIndices, paddingsOf } from '../../tensor/taps.ts';
import { mapTensor, sizeOf, valuesOf } from './planes.ts';

/** `above`, `row` and `below` are where three rows of `heights` start. `columns` has one more index at each end. */
function writeRow(
  target: Float32Array,
  heights: Float32Array,
  [above, row, below]: number[],
  columns: Int32Array,
  depth: number,
): void {
  for (let x = 0, at = 3 * row; x < columns.length - 2; x++, at += 3) {
    const left = columns[x];
    const right = columns[x + 2];
    const falling = heights[below + right] - heights[above + left];
    const rising = heights[above + right] - heights[below + left];
    const nx = (-depth / 8) * (falling + rising + 2 * (heights[row + right] - heights[row + left]));
    const ny = (depth / 8) * (falling - rising + 2 * (heights[below + x] - heights[above + x]));
    const half = 0.5 / Math.sqrt(nx * nx + ny * ny + 1);
    target[at] = 0.5 + half * nx;
    target[at + 1] = 0.5 + half * ny;
    target[at + 2] = 0.5 + half;
  }
}

/** By Sobel's differences. A height of 1 stands `depth` pixels above one of 0. */
export function normalsFromHeight(map: tf.Tensor4D, depth: number, edges: Edges): tf.Tensor4D {
  const { width, height } = sizeOf(map);
  const [down, across] = paddingsOf(edges);
  const rows = paddedIndices(height, 1, down);
  const columns = paddedIndices(width, 1, across);
  const heights = valuesOf(map);
  const normals = new Float32Array(3 * heights.length);
  for (let y = 0; y < height; y++)
    writeRow(normals, heights, [rows[y] * width, y * width, rows[y + 2] * width], columns, depth);
  return mapTensor(normals, { width, height });
}
