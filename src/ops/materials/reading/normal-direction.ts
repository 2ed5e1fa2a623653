// Tells OpenGL normals, whose green points up, from DirectX ones, whose green points down.
import { fullScaleOf, type Raster } from '../../image/bitmap.ts';
import type { Plane } from '../../image/plane.ts';
import { baseName } from './file-names.ts';
import type { NormalDirection } from './roles.ts';

/** Maps are compared on a grid of at most this side. */
const GRID = 128;
/** A cell's mean is taken over at most this many pixels a side. */
const MAX_CELL_SAMPLES = 3;
/** Limits the slope of a normal that lies almost flat. */
const MIN_Z = 0.1;
/** A correlation counts if it is this strong, and this many standard errors from none. */
const MIN_CORRELATION = 0.15;
const MIN_SCORE = 4;

/** Adds what one pixel, whose red is at `at`, gives to the cell's sums. */
type Gather = (at: number, cell: number) => void;

/** Visits pixels of each cell of a grid that lies over a window of the raster. Returns the count for each cell. */
function eachCell(raster: Raster, side: number, grid: number, gather: Gather): Uint16Array {
  const [spanX, spanY] = [raster.width, raster.height].map((length) => Math.min(length, side));
  const [stepX, stepY] = [spanX, spanY].map((span) => Math.ceil(span / grid / MAX_CELL_SAMPLES));
  const left = (raster.width - spanX) >> 1;
  const top = (raster.height - spanY) >> 1;
  const counts = new Uint16Array(grid * grid);
  for (let y = 0; y < spanY; y += stepY) {
    const row = Math.floor((y * grid) / spanY) * grid;
    for (let x = 0; x < spanX; x += stepX) {
      const cell = row + Math.floor((x * grid) / spanX);
      gather(4 * ((top + y) * raster.width + left + x), cell);
      counts[cell]++;
    }
  }
  return counts;
}

const gridOf = ({ width, height }: Raster, limit = GRID): number => Math.min(limit, width, height);

/** One channel's means on a square grid. */
export function reducedChannel(raster: Raster, channel: number, grid = gridOf(raster)): Plane {
  const { rgba } = raster;
  const sums = new Float32Array(grid * grid);
  const counts = eachCell(raster, Infinity, grid, (at, cell) => (sums[cell] += rgba[at + channel]));
  return { width: grid, height: grid, data: sums.map((sum, cell) => sum / counts[cell]) };
}

/** The slopes to the right and downwards of the surface that the normals describe if they are OpenGL's. */
function slopesOf(raster: Raster, side: number, grid: number): Float32Array[] {
  const { rgba } = raster;
  const scale = 2 / fullScaleOf(raster);
  const across = new Float32Array(grid * grid);
  const down = new Float32Array(grid * grid);
  const counts = eachCell(raster, side, grid, (at, cell) => {
    const z = Math.max(MIN_Z, rgba[at + 2] * scale - 1);
    across[cell] -= (rgba[at] * scale - 1) / z;
    down[cell] += (rgba[at + 1] * scale - 1) / z;
  });
  return [across, down].map((sums) => sums.map((sum, cell) => sum / counts[cell]));
}

/** The change across or down each block of 2×2 cells, or the block's sum, by the signs of its four cells. */
function overBlocks(values: Float32Array, grid: number, [a, b, c, d]: readonly number[]): Float32Array {
  const out = new Float32Array((grid - 1) ** 2);
  for (let y = 0, to = 0; y < grid - 1; y++)
    for (let at = y * grid; at < (y + 1) * grid - 1; at++)
      out[to++] = a * values[at] + b * values[at + 1] + c * values[at + grid] + d * values[at + grid + 1];
  return out;
}
const ACROSS = [-1, 1, -1, 1];
const DOWN = [-1, -1, 1, 1];
const SUM = [1, 1, 1, 1];

/** Zero if it could be chance. */
function significantCorrelation(a: Float32Array, b: Float32Array): number {
  const [meanA, meanB] = [a, b].map((values) => values.reduce((sum, value) => sum + value, 0) / values.length);
  let ab = 0;
  let aa = 0;
  let bb = 0;
  let spread = 0;
  for (let i = 0; i < a.length; i++) {
    const product = (a[i] - meanA) * (b[i] - meanB);
    ab += product;
    aa += (a[i] - meanA) ** 2;
    bb += (b[i] - meanB) ** 2;
    spread += product * product;
  }
  const correlation = ab / Math.sqrt(aa * bb);
  return Math.abs(correlation) >= MIN_CORRELATION && Math.abs(ab) >= MIN_SCORE * Math.sqrt(spread) ? correlation : 0;
}

export interface Evidence {
  direction: NormalDirection;
  from: 'curl' | 'height';
}

/**
 * The slopes p and q of a surface have no curl: ∂p/∂y = ∂q/∂x. With green the other way round, the two are opposite. They
 * also follow the height; both axes are compared with it, so that an inverted height misleads nothing. Undefined if
 * neither test is clear, as for a flat map or straight grooves without a height.
 */
export function directionFromData(normal: Raster, height?: Plane): Evidence | undefined {
  const grid = gridOf(normal, height?.width);
  if (grid < 4) return undefined;
  const coarse = slopesOf(normal, Infinity, grid);
  const curls = [coarse, slopesOf(normal, grid, grid)].map(([p, q]) =>
    significantCorrelation(overBlocks(p, grid, DOWN), overBlocks(q, grid, ACROSS)),
  );
  const tests: [Evidence['from'], number][] = curls.map((correlation) => ['curl', correlation]);
  if (height?.width === grid) {
    const [across, down] = [ACROSS, DOWN].map((signs, axis) =>
      significantCorrelation(overBlocks(coarse[axis], grid, SUM), overBlocks(height.data, grid, signs)),
    );
    tests.push(['height', across < 0 ? -down : down]);
  }
  const [from, correlation] = tests.reduce((best, test) => (Math.abs(test[1]) > Math.abs(best[1]) ? test : best));
  return correlation === 0 ? undefined : { direction: correlation > 0 ? 'opengl' : 'directx', from };
}

/** The first pattern that a file's name fits says who made the set. */
const CONVENTIONS: [maker: string, direction: NormalDirection, name: RegExp][] = [
  ['Unity', 'opengl', /mask.?map|smoothness|albedo.?transparency|base.?map|main.?tex|bump.?map/i],
  ['Unreal', 'directx', /^tx?_|occlusion.?roughness.?metallic/i],
  ['Godot', 'opengl', /albedo/i],
  ['Poly Haven', 'opengl', /_(diff|nor)_\d+k\./i],
  ['ambientCG', 'directx', /\d_\d+k(-\w+)?_color\./i],
  ['Substance', 'directx', /_Base_?Color\./],
];

/** The direction that is usual where files are named like these, and whose custom that is. */
export function directionByConvention(paths: readonly string[]): { direction: NormalDirection; maker?: string } {
  const found = CONVENTIONS.find(([, , name]) => paths.some((path) => name.test(baseName(path))));
  return found ? { maker: found[0], direction: found[1] } : { direction: 'opengl' };
}
