// How deep a height map is shown, and the normals of one that has none. Depths are in pixels, from black to white.
import type { Picture, Size } from '../../image/bitmap.ts';
import { tilesAlong, type Tiling } from '../../values.ts';

export interface Heights extends Size {
  data: Float32Array;
}

/** The estimates read about this many rows and columns, in as many steps. */
const LINES = 64;
/** Below this correlation, a normal map is not taken to describe the height map. */
const MIN_CORRELATION = 0.3;
/** The least z of a normal, which bounds its slope. */
const MIN_Z = 0.1;

/** Calls `visit` for short runs of pixels along some rows (axis 0) and columns (axis 1). */
function forEachRun(
  { width, height }: Size,
  length: number,
  visit: (at: number, step: number, axis: number) => void,
): void {
  const spacing = Math.ceil(Math.max(width, height) / LINES);
  for (let y = 0; y < height; y += spacing)
    for (let x = 0; x < width; x += spacing) {
      if (x + length < width) visit(y * width + x, 1, 0);
      if (y + length < height) visit(y * width + x, width, 1);
    }
}

/**
 * The depth at which the heights rise as the normals say, by least squares over short runs. Undefined if the two maps
 * do not agree.
 */
export function depthFromNormals(heights: Heights, { rgba }: Picture): number | undefined {
  const length = Math.ceil(Math.max(heights.width, heights.height) / LINES);
  const slope = (at: number, axis: number): number =>
    ((axis === 0 ? -1 : 1) * (rgba[4 * at + axis] / 127.5 - 1)) / Math.max(MIN_Z, rgba[4 * at + 2] / 127.5 - 1);
  const sums = { products: 0, heights: 0, rises: 0 };
  forEachRun(heights, length, (at, step, axis) => {
    const end = at + length * step;
    let rise = (slope(end, axis) - slope(at, axis)) / 2;
    for (let i = at; i < end; i += step) rise += slope(i, axis);
    const difference = heights.data[end] - heights.data[at];
    sums.products += rise * difference;
    sums.heights += difference ** 2;
    sums.rises += rise ** 2;
  });
  const agree = sums.products > MIN_CORRELATION * Math.sqrt(sums.heights * sums.rises);
  return agree ? sums.products / sums.heights : undefined;
}

/** The depth at which the root mean square of the slopes is `slope`. It is infinite for a flat map. */
export function depthForSlope(heights: Heights, slope: number): number {
  let squares = 0;
  let count = 0;
  forEachRun(heights, 1, (at, step) => {
    squares += (heights.data[at + step] - heights.data[at]) ** 2;
    count++;
  });
  return squares > 0 ? slope / Math.sqrt(squares / count) : Infinity;
}

/** OpenGL normals, by central differences. */
export function normalsFromHeights({ width, height, data }: Heights, depth: number, tiles: Tiling): Picture {
  const rgba = new Uint8ClampedArray(4 * width * height).fill(255);
  const neighbours = (size: number, axis: 'x' | 'y', step: number): Int32Array =>
    Int32Array.from({ length: size }, (_, i) =>
      tilesAlong(tiles, axis) ? (i + step + size) % size : Math.max(0, Math.min(size - 1, i + step)),
    );
  const [left, right] = [-1, 1].map((step) => neighbours(width, 'x', step));
  const [above, below] = [-1, 1].map((step) => neighbours(height, 'y', step));
  for (let y = 0, at = 0; y < height; y++)
    for (let x = 0; x < width; x++, at += 4) {
      const nx = (depth * (data[y * width + left[x]] - data[y * width + right[x]])) / 2;
      const ny = (depth * (data[below[y] * width + x] - data[above[y] * width + x])) / 2;
      const scale = 127.5 / Math.sqrt(nx * nx + ny * ny + 1);
      rgba[at] = 127.5 + nx * scale;
      rgba[at + 1] = 127.5 + ny * scale;
      rgba[at + 2] = 127.5 + scale;
    }
  return { width, height, rgba };
}
