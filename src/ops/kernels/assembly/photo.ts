// Passes over whole RGB pictures. A task is a band of rows. Pixels are read four floats at a time and written three.
import { addProduct, zero } from './simd';

function storePixel(at: usize, pixel: v128): void {
  const clamped = f32x4.pmin(f32x4.splat(1), f32x4.pmax(zero(), pixel));
  v128.store64_lane(at, clamped, 0);
  v128.store32_lane(at, clamped, 2, 8);
}

function lerp(a: v128, b: v128, share: v128): v128 {
  return addProduct(a, share, f32x4.sub(b, a));
}

/**
 * target = source · gain + offset, held to 0..1. `grid` covers the picture with nodes of eight floats, four of gain
 * and four of offset, between which it is bilinear. Scratch: a row of the grid and one node.
 */
export function gainAndOffset(
  task: i32,
  scratch: usize,
  source: usize,
  target: usize,
  grid: usize,
  width: i32,
  height: i32,
  gridWidth: i32,
  gridHeight: i32,
  rowsPerTask: i32,
): void {
  const rowBytes = <usize>gridWidth * 32;
  const step = <f32>gridWidth / <f32>width;
  for (let y = task * rowsPerTask; y < min(height, (task + 1) * rowsPerTask); y++) {
    const v = max<f32>(0, ((<f32>y + 0.5) * <f32>gridHeight) / <f32>height - 0.5);
    const above = grid + <usize>v * rowBytes;
    const below = grid + min(<i32>v + 1, gridHeight - 1) * rowBytes;
    for (let at: usize = 0; at < rowBytes; at += 16)
      v128.store(scratch + at, lerp(v128.load(above + at), v128.load(below + at), f32x4.splat(v - floor(v))));
    memory.copy(scratch + rowBytes, scratch + rowBytes - 32, 32);
    let at = <usize>y * width * 12;
    for (let x = 0; x < width; x++, at += 12) {
      const u = max<f32>(0, (<f32>x + 0.5) * step - 0.5);
      const node = scratch + <usize>u * 32;
      const share = f32x4.splat(u - floor(u));
      const gain = lerp(v128.load(node), v128.load(node, 32), share);
      const offset = lerp(v128.load(node, 16), v128.load(node, 48), share);
      inline.always(storePixel(target + at, addProduct(offset, gain, v128.load(source + at))));
    }
  }
}

/** A filter is widened only where the picture shrinks by more than this, and by at most the second. */
const LEAST_SPREAD: f32 = 1.1;
const MOST_SPREAD: f32 = 8;

/** Writes (byte offset, weight) pairs for a filter centred at `centre`, and returns their end. Edges are repeated. */
function writeTaps(taps: usize, centre: f32, shrink: f32, size: i32, stride: i32, table: usize, steps: f32): usize {
  const spread = shrink > LEAST_SPREAD ? min(shrink, MOST_SPREAD) : <f32>1;
  const scale = steps / spread;
  const last = <i32>floor(centre + 3 * spread);
  for (let i = <i32>floor(centre - 3 * spread) + 1; i <= last; i++, taps += 8) {
    store<i32>(taps, max(0, min(size - 1, i)) * stride);
    store<f32>(taps, load<f32>(table + <usize>(<i32>(abs(<f32>i - centre) * scale + 0.5)) * 4), 4);
  }
  return taps;
}

/**
 * Each target pixel is the source at the place that `matrix` (nine doubles, between pixel coordinates) sends it to.
 * `table` samples a filter of radius 3, `steps` times a pixel. Scratch: 1 kB.
 */
export function warpPerspective(
  task: i32,
  scratch: usize,
  source: usize,
  target: usize,
  matrix: usize,
  table: usize,
  steps: i32,
  sourceWidth: i32,
  sourceHeight: i32,
  width: i32,
  height: i32,
  rowsPerTask: i32,
): void {
  const a = load<f64>(matrix);
  const b = load<f64>(matrix, 8);
  const d = load<f64>(matrix, 24);
  const e = load<f64>(matrix, 32);
  const g = load<f64>(matrix, 48);
  const h = load<f64>(matrix, 56);
  const down = scratch + 512;
  for (let y = task * rowsPerTask; y < min(height, (task + 1) * rowsPerTask); y++) {
    const rowU = b * (y + 0.5) + load<f64>(matrix, 16);
    const rowV = e * (y + 0.5) + load<f64>(matrix, 40);
    const rowW = h * (y + 0.5) + load<f64>(matrix, 64);
    for (let x = 0; x < width; x++) {
      const w = 1 / (g * (x + 0.5) + rowW);
      const u = (a * (x + 0.5) + rowU) * w;
      const v = (d * (x + 0.5) + rowV) * w;
      const shrinkU = <f32>(abs(w) * sqrt((a - u * g) * (a - u * g) + (b - u * h) * (b - u * h)));
      const shrinkV = <f32>(abs(w) * sqrt((d - v * g) * (d - v * g) + (e - v * h) * (e - v * h)));
      const centreU = <f32>max<f64>(-1, min<f64>(sourceWidth, u - 0.5));
      const centreV = <f32>max<f64>(-1, min<f64>(sourceHeight, v - 0.5));
      const acrossEnd = inline.always(writeTaps(scratch, centreU, shrinkU, sourceWidth, 12, table, <f32>steps));
      const downEnd = inline.always(writeTaps(down, centreV, shrinkV, sourceHeight, 1, table, <f32>steps));
      let acrossTotal: f32 = 0;
      let downTotal: f32 = 0;
      for (let tap = scratch; tap < acrossEnd; tap += 8) acrossTotal += load<f32>(tap, 4);
      let sum = zero();
      for (let row = down; row < downEnd; row += 8) {
        const line = source + <usize>load<i32>(row) * sourceWidth * 12;
        let part = zero();
        for (let tap = scratch; tap < acrossEnd; tap += 8)
          part = addProduct(part, v128.load32_splat(tap, 4), v128.load(line + load<i32>(tap)));
        sum = addProduct(sum, v128.load32_splat(row, 4), part);
        downTotal += load<f32>(row, 4);
      }
      const pixel = f32x4.div(sum, f32x4.splat(acrossTotal * downTotal));
      inline.always(storePixel(target + (<usize>y * width + x) * 12, pixel));
    }
  }
}
