import type { Size } from '../image/bitmap.ts';
import type { Point } from './homography.ts';

/**
 * A smooth shift of each place in a picture, as x and y at the nodes of a grid of at least 2×2. The outer nodes lie on
 * the picture's edges. Places and shifts are shares of the picture's size.
 */
export interface Displacement extends Size {
  data: Float32Array;
}

/** Bilinear between nodes. Outside the picture the shift is that of its edge. */
export function displaced({ width, height, data }: Displacement, point: Point): Point {
  const u = Math.max(0, Math.min(1, point[0])) * (width - 1);
  const v = Math.max(0, Math.min(1, point[1])) * (height - 1);
  const column = Math.min(width - 2, Math.floor(u));
  const row = Math.min(height - 2, Math.floor(v));
  const shiftAlong = (axis: number): number => {
    const above = 2 * (row * width + column) + axis;
    const below = above + 2 * width;
    const upper = data[above] + (u - column) * (data[above + 2] - data[above]);
    const lower = data[below] + (u - column) * (data[below + 2] - data[below]);
    return upper + (v - row) * (lower - upper);
  };
  return [point[0] + shiftAlong(0), point[1] + shiftAlong(1)];
}
