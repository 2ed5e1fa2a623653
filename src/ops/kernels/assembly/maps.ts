// Passes over pictures with any number of interleaved channels. `stride` is the bytes of a pixel. A grid has four floats a
// node, covers the picture, and is bilinear between its nodes' centres. `wraps` has bit 1 for x and bit 2 for y.
import { addProduct, clamp, zero } from './simd';

function lerp(a: v128, b: v128, share: f32): v128 {
  return addProduct(a, f32x4.splat(share), f32x4.sub(b, a));
}

/** For a node that is at most one step outside. */
function nodeAlong(node: i32, side: i32, wraps: i32): i32 {
  if (node < 0) return wraps ? side - 1 : 0;
  return node < side ? node : wraps ? 0 : side - 1;
}

/** Writes the grid's nodes along a row of the picture, with one more at each end. */
function writeGridRow(row: usize, grid: usize, columns: i32, rows: i32, y: i32, height: i32, wraps: i32): void {
  const v = ((<f32>y + 0.5) * <f32>rows) / <f32>height - 0.5;
  const above = grid + <usize>nodeAlong(<i32>floor(v), rows, wraps & 2) * columns * 16;
  const below = grid + <usize>nodeAlong(<i32>floor(v) + 1, rows, wraps & 2) * columns * 16;
  for (let i = -1; i <= columns; i++) {
    const at = <usize>nodeAlong(i, columns, wraps & 1) * 16;
    v128.store(row + (i + 1) * 16, lerp(v128.load(above + at), v128.load(below + at), v - floor(v)));
  }
}

function readGridRow(row: usize, x: i32, step: f32): v128 {
  const u = (<f32>x + 0.5) * step + 0.5;
  const node = row + <usize>(<i32>u) * 16;
  return lerp(v128.load(node), v128.load(node, 16), u - floor(u));
}

/** With `bounded`, a sum is held to 0..1, or to the value itself where that lies outside. */
function addLanes(at: usize, addend: v128, lanes: i32, bounded: i32): void {
  const value = v128.load(at);
  let sum = f32x4.add(value, addend);
  if (bounded) sum = clamp(sum, f32x4.pmin(value, zero()), f32x4.pmax(value, f32x4.splat(1)));
  if (lanes === 4) v128.store(at, sum);
  else if (lanes === 1) v128.store32_lane(at, sum, 0);
  else v128.store64_lane(at, sum, 0);
  if (lanes === 3) v128.store32_lane(at, sum, 2, 8);
}

/** RGB = bias + Σ channel · weights, held to 0..1. `weights` has four floats for each channel, and then the bias. */
export function mixMaps(
  task: i32,
  _scratch: usize,
  source: usize,
  target: usize,
  weights: usize,
  channels: i32,
  pixels: i32,
  pixelsPerTask: i32,
): void {
  const bias = v128.load(weights + channels * 16);
  const end = min(pixels, (task + 1) * pixelsPerTask);
  for (let pixel = task * pixelsPerTask; pixel < end; pixel++) {
    const from = source + <usize>pixel * channels * 4;
    let sum = bias;
    for (let c = 0; c < channels; c++)
      sum = addProduct(sum, v128.load32_splat(from + c * 4), v128.load(weights + c * 16));
    sum = clamp(sum, zero(), f32x4.splat(1));
    v128.store64_lane(target + <usize>pixel * 12, sum, 0);
    v128.store32_lane(target + <usize>pixel * 12, sum, 2, 8);
  }
}

/**
 * Multiplies each normal's x and y by the grid's 2×2 matrix, unless `grid` is 0, and gives it unit length. Pixels whose
 * byte in `skipped` is set stay, unless that is 0. Scratch: a row of the grid and two nodes.
 */
export function turnNormals(
  task: i32,
  scratch: usize,
  normals: usize,
  stride: usize,
  width: i32,
  height: i32,
  grid: usize,
  columns: i32,
  rows: i32,
  skipped: usize,
  rowsPerTask: i32,
): void {
  const step = <f32>columns / <f32>width;
  for (let row = task * rowsPerTask; row < min(height, (task + 1) * rowsPerTask); row++) {
    if (grid) writeGridRow(scratch, grid, columns, rows, row, height, 0);
    for (let column = 0, pixel = <usize>row * width; column < width; column++, pixel++) {
      if (skipped && load<u8>(skipped + pixel)) continue;
      const at = normals + pixel * stride;
      let x = load<f32>(at) - 0.5;
      let y = load<f32>(at, 4) - 0.5;
      const z = load<f32>(at, 8) - 0.5;
      if (grid) {
        const matrix = inline.always(readGridRow(scratch, column, step));
        const turned = f32x4.extract_lane(matrix, 0) * x + f32x4.extract_lane(matrix, 1) * y;
        y = f32x4.extract_lane(matrix, 2) * x + f32x4.extract_lane(matrix, 3) * y;
        x = turned;
      }
      const squared = x * x + y * y + z * z;
      const scale: f32 = squared > 1e-8 ? 0.5 / sqrt(squared) : 0;
      store<f32>(at, 0.5 + scale * x);
      store<f32>(at, 0.5 + scale * y, 4);
      store<f32>(at, scale > 0 ? 0.5 + scale * z : 1, 8);
    }
  }
}

/** Adds a grid to `lanes` channels, except at pixels whose byte in `skipped` is set. Scratch: as `turnNormals`. */
export function addGrid(
  task: i32,
  scratch: usize,
  target: usize,
  stride: usize,
  lanes: i32,
  bounded: i32,
  width: i32,
  height: i32,
  grid: usize,
  columns: i32,
  rows: i32,
  wraps: i32,
  skipped: usize,
  rowsPerTask: i32,
): void {
  const step = <f32>columns / <f32>width;
  for (let y = task * rowsPerTask; y < min(height, (task + 1) * rowsPerTask); y++) {
    writeGridRow(scratch, grid, columns, rows, y, height, wraps);
    for (let x = 0, pixel = <usize>y * width; x < width; x++, pixel++) {
      if (skipped && load<u8>(skipped + pixel)) continue;
      inline.always(addLanes(target + pixel * stride, inline.always(readGridRow(scratch, x, step)), lanes, bounded));
    }
  }
}

/** Reads a grid at listed pixels of a picture. */
export function readGridAt(
  _task: i32,
  _scratch: usize,
  values: usize,
  pixels: usize,
  count: i32,
  width: i32,
  height: i32,
  grid: usize,
  columns: i32,
  rows: i32,
  wraps: i32,
): void {
  for (let i: usize = 0; i < <usize>count; i++) {
    const pixel = load<i32>(pixels + i * 4);
    const u = ((<f32>(pixel % width) + 0.5) * <f32>columns) / <f32>width - 0.5;
    const v = ((<f32>(pixel / width) + 0.5) * <f32>rows) / <f32>height - 0.5;
    const left = <usize>nodeAlong(<i32>floor(u), columns, wraps & 1) * 16;
    const right = <usize>nodeAlong(<i32>floor(u) + 1, columns, wraps & 1) * 16;
    const above = grid + <usize>nodeAlong(<i32>floor(v), rows, wraps & 2) * columns * 16;
    const below = grid + <usize>nodeAlong(<i32>floor(v) + 1, rows, wraps & 2) * columns * 16;
    const upper = lerp(v128.load(above + left), v128.load(above + right), u - floor(u));
    const lower = lerp(v128.load(below + left), v128.load(below + right), u - floor(u));
    v128.store(values + i * 16, lerp(upper, lower, v - floor(v)));
  }
}

/** Adds four floats each to `lanes` channels of listed pixels. */
export function addAt(
  _task: i32,
  _scratch: usize,
  target: usize,
  stride: usize,
  lanes: i32,
  bounded: i32,
  values: usize,
  pixels: usize,
  count: i32,
): void {
  for (let i: usize = 0; i < <usize>count; i++)
    addLanes(target + <usize>load<i32>(pixels + i * 4) * stride, v128.load(values + i * 16), lanes, bounded);
}

/**
 * Successive over-relaxation of (4 + μ)·value − Σ neighbours' values = source, for the first `count` nodes. Each has four
 * floats in `values` and `sources`, and four indices in `neighbours`. `screening` is the four μ.
 */
export function relaxNodes(
  _task: i32,
  _scratch: usize,
  values: usize,
  sources: usize,
  neighbours: usize,
  screening: usize,
  count: i32,
  sweeps: i32,
  factor: f32,
): void {
  const inverse = f32x4.div(f32x4.splat(1), f32x4.add(f32x4.splat(4), v128.load(screening)));
  for (let sweep = 0; sweep < sweeps; sweep++) {
    for (let at: usize = 0; at < <usize>count * 16; at += 16) {
      let sum = v128.load(sources + at);
      for (let side: usize = 0; side < 16; side += 4)
        sum = f32x4.add(sum, v128.load(values + <usize>load<i32>(neighbours + at + side) * 16));
      v128.store(values + at, inline.always(lerp(v128.load(values + at), f32x4.mul(sum, inverse), factor)));
    }
  }
}
