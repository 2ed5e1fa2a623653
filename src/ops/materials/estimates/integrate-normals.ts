// The height whose slopes are nearest to a normal map's, in the least-squares sense (Frankot and Chellappa 1988). It
// solves Poisson's equation in one plane, by a real transform along each axis that makes the Laplacian diagonal.
import type { Size } from '../../image/bitmap.ts';
import { tilesAlong, type Tiling } from '../../values.ts';
import { type Lines, transformLines } from './line-transforms.ts';

/** A normal that lies flatter than this counts as a slope of about 10. */
const LEAST_Z = 0.1;

/** Of the slopes between neighbours. Nothing flows across a border that does not tile. */
function divergenceOf(normals: Float32Array, { width, height }: Size, tiles: Tiling, greenUp: boolean): Float32Array {
  const divergence = new Float32Array(width * height);
  const columns = tilesAlong(tiles, 'x') ? width : width - 1;
  const rows = tilesAlong(tiles, 'y') ? height : height - 1;
  const slope = (pixel: number, axis: number): number =>
    (2 * normals[3 * pixel + axis] - 1) / Math.max(LEAST_Z, 2 * normals[3 * pixel + 2] - 1);
  const flow = (from: number, to: number, amount: number): void => {
    divergence[from] += amount;
    divergence[to] -= amount;
  };
  for (let y = 0; y < height; y++) {
    for (let x = 0, at = y * width; x < width; x++, at++) {
      const right = x + 1 < width ? at + 1 : at - x;
      const below = y + 1 < height ? at + width : x;
      if (x < columns) flow(at, right, -(slope(at, 0) + slope(right, 0)) / 2);
      if (y < rows) flow(at, below, (slope(at, 1) + slope(below, 1)) / (greenUp ? 2 : -2));
    }
  }
  return divergence;
}

/** Of the second difference along a line, for each frequency of its transform. */
function eigenvaluesOf({ length, wraps }: Lines): Float64Array {
  return Float64Array.from({ length }, (_, k) => -4 * Math.sin((Math.PI * k) / (wraps ? length : 2 * length)) ** 2);
}

/** Heights in pixels, with a mean of 0. `normals` are stored as (n + 1)/2. */
export function integrateNormals(normals: Float32Array, size: Size, tiles: Tiling, greenUp: boolean): Float32Array {
  const { width, height } = size;
  const rows = { count: height, length: width, start: width, step: 1, wraps: tilesAlong(tiles, 'x') };
  const columns = { count: width, length: height, start: 1, step: width, wraps: tilesAlong(tiles, 'y') };
  const plane = divergenceOf(normals, size, tiles, greenUp);
  for (const lines of [rows, columns]) transformLines(plane, lines, 'forward');
  const [across, down] = [rows, columns].map(eigenvaluesOf);
  for (let y = 0, at = 0; y < height; y++) for (let x = 0; x < width; x++) plane[at++] /= across[x] + down[y];
  plane[0] = 0;
  for (const lines of [columns, rows]) transformLines(plane, lines, 'inverse');
  return plane;
}
