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

/** The weighted sum of six pixels in a row. */
function sumOfSix(at: usize, stride: usize, weights: usize): v128 {
  let even = f32x4.mul(v128.load32_splat(weights), v128.load(at));
  let odd = f32x4.mul(v128.load32_splat(weights, 4), v128.load(at + stride));
  even = addProduct(even, v128.load32_splat(weights, 8), v128.load(at + 2 * stride));
  odd = addProduct(odd, v128.load32_splat(weights, 12), v128.load(at + 3 * stride));
  even = addProduct(even, v128.load32_splat(weights, 16), v128.load(at + 4 * stride));
  return f32x4.add(even, addProduct(odd, v128.load32_splat(weights, 20), v128.load(at + 5 * stride)));
}

/** The filter at its own width, at a place whose 6×6 pixels are all in the source. */
function interpolate(source: usize, stride: i32, width: i32, u: f32, v: f32, phases: usize, steps: f32): v128 {
  const across = phases + <usize>(<i32>((u - floor(u)) * steps + 0.5)) * 24;
  const down = phases + <usize>(<i32>((v - floor(v)) * steps + 0.5)) * 24;
  let at = source + (<usize>(<i32>v - 2) * width + <i32>u - 2) * stride;
  let sum = zero();
  for (let row: usize = 0; row < 24; row += 4, at += width * stride)
    sum = addProduct(sum, v128.load32_splat(down + row), inline.always(sumOfSix(at, stride, across)));
  return sum;
}

/** Bilinear in a grid of (x, y) pairs, at a place given in nodes. The result is in the first two lanes. */
function shiftAt(grid: usize, width: i32, height: i32, u: f32, v: f32): v128 {
  const column = min(<i32>u, width - 2);
  const row = min(<i32>v, height - 2);
  const node = grid + <usize>(row * width + column) * 8;
  const pairs = lerp(v128.load(node), v128.load(node + width * 8), f32x4.splat(v - <f32>row));
  return lerp(pairs, f32x4.shuffle(pairs, pairs, 2, 3, 2, 3), f32x4.splat(u - <f32>column));
}

/**
 * Each target pixel is the source at the place that `matrix` (nine doubles, between pixel coordinates) sends it to,
 * after the shift of `grid`, a `Displacement`, unless `gridWidth` is 0. `table` samples a filter of radius 3, `steps`
 * times a pixel. `phases` has its six normalized weights for each of `steps` + 1 places between two pixels. Both
 * pictures have `stride` bytes a pixel, of which the first three floats are warped. Scratch: 1 kB.
 */
export function warpPerspective(
  task: i32,
  scratch: usize,
  source: usize,
  target: usize,
  stride: i32,
  matrix: usize,
  grid: usize,
  gridWidth: i32,
  gridHeight: i32,
  table: usize,
  phases: usize,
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
  const nodesAcross = <f32>(gridWidth - 1) / <f32>width;
  const nodesDown = <f32>(gridHeight - 1) / <f32>height;
  for (let y = task * rowsPerTask; y < min(height, (task + 1) * rowsPerTask); y++) {
    for (let x = 0; x < width; x++) {
      let s = x + 0.5;
      let t = y + 0.5;
      if (gridWidth > 0) {
        const shift = inline.always(shiftAt(grid, gridWidth, gridHeight, <f32>s * nodesAcross, <f32>t * nodesDown));
        s += <f64>f32x4.extract_lane(shift, 0) * width;
        t += <f64>f32x4.extract_lane(shift, 1) * height;
      }
      const w = 1 / (g * s + h * t + load<f64>(matrix, 64));
      const u = (a * s + b * t + load<f64>(matrix, 16)) * w;
      const v = (d * s + e * t + load<f64>(matrix, 40)) * w;
      const shrinkU = <f32>(abs(w) * sqrt((a - u * g) * (a - u * g) + (b - u * h) * (b - u * h)));
      const shrinkV = <f32>(abs(w) * sqrt((d - v * g) * (d - v * g) + (e - v * h) * (e - v * h)));
      const centreU = <f32>max<f64>(-1, min<f64>(sourceWidth, u - 0.5));
      const centreV = <f32>max<f64>(-1, min<f64>(sourceHeight, v - 0.5));
      const to = target + (<usize>y * width + x) * stride;
      const inside =
        min(centreU, centreV) >= 2 && centreU < <f32>(sourceWidth - 3) && centreV < <f32>(sourceHeight - 3);
      if (inside && max(shrinkU, shrinkV) <= LEAST_SPREAD) {
        inline.always(
          storePixel(to, inline.always(interpolate(source, stride, sourceWidth, centreU, centreV, phases, <f32>steps))),
        );
        continue;
      }
      const acrossEnd = inline.always(writeTaps(scratch, centreU, shrinkU, sourceWidth, stride, table, <f32>steps));
      const downEnd = inline.always(writeTaps(down, centreV, shrinkV, sourceHeight, 1, table, <f32>steps));
      let acrossTotal: f32 = 0;
      let downTotal: f32 = 0;
      for (let tap = scratch; tap < acrossEnd; tap += 8) acrossTotal += load<f32>(tap, 4);
      let sum = zero();
      for (let row = down; row < downEnd; row += 8) {
        const line = source + <usize>load<i32>(row) * sourceWidth * stride;
        let part = zero();
        for (let tap = scratch; tap < acrossEnd; tap += 8)
          part = addProduct(part, v128.load32_splat(tap, 4), v128.load(line + load<i32>(tap)));
        sum = addProduct(sum, v128.load32_splat(row, 4), part);
        downTotal += load<f32>(row, 4);
      }
      const pixel = f32x4.div(sum, f32x4.splat(acrossTotal * downTotal));
      inline.always(storePixel(to, pixel));
    }
  }
}
