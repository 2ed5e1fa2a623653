import { addProduct, clearFloats, zero } from './simd';

/**
 * Filters a one-channel picture down and across with `weights` (2·radius + 1 floats), over a band of rows. Only pixels
 * inside count: `scales` holds, for each column, 1 over the weight that falls inside. Scratch: a row, 2·radius and 8
 * floats.
 */
export function filterPlane(
  task: i32,
  scratch: usize,
  source: usize,
  target: usize,
  weights: usize,
  scales: usize,
  width: i32,
  height: i32,
  radius: i32,
  rowsPerTask: i32,
): void {
  const rowBytes = <usize>width * 4;
  const line = scratch + radius * 4;
  clearFloats(scratch, radius);
  for (let y = task * rowsPerTask; y < min(height, (task + 1) * rowsPerTask); y++) {
    const first = max(0, y - radius);
    const rows = min(height - 1, y + radius) - first + 1;
    const firstWeight = weights + (first - y + radius) * 4;
    let total: f32 = 0;
    for (let i = 0; i < rows; i++) total += load<f32>(firstWeight + i * 4);
    for (let at: usize = 0; at < rowBytes; at += 16) {
      let sum = zero();
      for (let i = 0, from = source + first * rowBytes + at; i < rows; i++, from += rowBytes)
        sum = addProduct(sum, v128.load32_splat(firstWeight + i * 4), v128.load(from));
      v128.store(line + at, f32x4.div(sum, f32x4.splat(total)));
    }
    clearFloats(line + rowBytes, radius + 4);
    // Each four results overwrite values that no later one reads.
    for (let at: usize = 0; at < rowBytes; at += 16) {
      let sum = zero();
      for (let i = 0; i <= 2 * radius; i++)
        sum = addProduct(sum, v128.load32_splat(weights + i * 4), v128.load(scratch + at + i * 4));
      v128.store(scratch + at, f32x4.mul(sum, v128.load(scales + at)));
    }
    memory.copy(target + y * rowBytes, scratch, rowBytes);
    clearFloats(scratch, radius);
  }
}

/** One task. */
export function mixChannels(
  _task: i32,
  _scratch: usize,
  source: usize,
  target: usize,
  pixels: i32,
  red: f32,
  green: f32,
  blue: f32,
): void {
  for (let i = 0; i < pixels; i++, source += 12, target += 4)
    store<f32>(target, red * load<f32>(source) + green * load<f32>(source, 4) + blue * load<f32>(source, 8));
}

/** Of central differences, over all channels, which are interleaved. The rim repeats its neighbours. One task. */
export function gradientMagnitude(
  _task: i32,
  _scratch: usize,
  source: usize,
  target: usize,
  width: i32,
  height: i32,
  channels: i32,
): void {
  const pixel = <usize>channels * 4;
  const row = pixel * width;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++, target += 4) {
      const first = source + row * max(1, min(height - 2, y)) + pixel * max(1, min(width - 2, x));
      let squared: f32 = 0;
      for (let at = first; at < first + pixel; at += 4) {
        const across = load<f32>(at + pixel) - load<f32>(at - pixel);
        const down = load<f32>(at + row) - load<f32>(at - row);
        squared += across * across + down * down;
      }
      store<f32>(target, sqrt(squared) / 2);
    }
  }
}

/** The means of the pixels whose centres lie in each cell of a coarser grid. One task. */
export function poolPlane(
  _task: i32,
  _scratch: usize,
  source: usize,
  target: usize,
  sourceWidth: i32,
  sourceHeight: i32,
  width: i32,
  height: i32,
): void {
  for (let y = 1, top = 0; y <= height; y++) {
    const bottom = (2 * y * sourceHeight + height - 1) / (2 * height);
    for (let x = 1, left = 0; x <= width; x++, target += 4) {
      const right = (2 * x * sourceWidth + width - 1) / (2 * width);
      let sum: f64 = 0;
      for (let v = top; v < bottom; v++)
        for (let u = left; u < right; u++) sum += load<f32>(source + <usize>(v * sourceWidth + u) * 4);
      store<f32>(target, <f32>(sum / ((right - left) * (bottom - top))));
      left = right;
    }
    top = bottom;
  }
}

/**
 * Target pixel (i, j) is the source at (x, y) + i·a + j·b: bilinear, with centres at halves and edges repeated. One
 * task.
 */
export function sampleGrid(
  _task: i32,
  _scratch: usize,
  source: usize,
  target: usize,
  sourceWidth: i32,
  sourceHeight: i32,
  width: i32,
  height: i32,
  x: f32,
  y: f32,
  ax: f32,
  ay: f32,
  bx: f32,
  by: f32,
): void {
  for (let j = 0; j < height; j++) {
    for (let i = 0; i < width; i++, target += 4) {
      const u = max<f32>(0, min(<f32>(sourceWidth - 1), x + <f32>i * ax + <f32>j * bx - 0.5));
      const v = max<f32>(0, min(<f32>(sourceHeight - 1), y + <f32>i * ay + <f32>j * by - 0.5));
      const s = u - floor(u);
      const t = v - floor(v);
      const above = source + <usize>(<i32>v * sourceWidth + <i32>u) * 4;
      const below = t > 0 ? above + <usize>sourceWidth * 4 : above;
      const right: usize = s > 0 ? 4 : 0;
      const upper = load<f32>(above) + s * (load<f32>(above + right) - load<f32>(above));
      const lower = load<f32>(below) + s * (load<f32>(below + right) - load<f32>(below));
      store<f32>(target, upper + t * (lower - upper));
    }
  }
}
