import { addProduct, clearFloats } from './simd';

/** Multiplies three taps, `from` apart, by Winograd's G for the points 0, ±1, ±2, ∞. */
function transform(source: usize, from: usize, target: usize, to: usize): void {
  const g0 = v128.load(source);
  const g1 = v128.load(source + from);
  const g2 = v128.load(source + 2 * from);
  const ends = f32x4.add(g0, g2);
  const scaledEnds = addProduct(g0, g2, f32x4.splat(4));
  const doubled = f32x4.add(g1, g1);
  v128.store(target, f32x4.mul(g0, f32x4.splat(0.25)));
  v128.store(target + to, f32x4.div(f32x4.add(ends, g1), f32x4.splat(-6)));
  v128.store(target + 2 * to, f32x4.div(f32x4.sub(ends, g1), f32x4.splat(-6)));
  v128.store(target + 3 * to, f32x4.div(f32x4.add(scaledEnds, doubled), f32x4.splat(24)));
  v128.store(target + 4 * to, f32x4.div(f32x4.sub(scaledEnds, doubled), f32x4.splat(24)));
  v128.store(target + 5 * to, g2);
}

/**
 * Transforms the 3×3 filters of outputs 8·task… into 36 planes of panels for `tile`. With the strides swapped and
 * `flip` set, the same filters serve the input gradient. Scratch: 1 kB.
 */
export function winogradPack(
  task: i32,
  scratch: usize,
  filters: usize,
  inputStride: usize,
  outputStride: usize,
  flip: bool,
  inputs: i32,
  outputs: i32,
  paddedInputs: i32,
  packed: usize,
  plane: usize,
): void {
  const half = scratch + 9 * 32;
  for (let k = 0; k < paddedInputs; k++) {
    clearFloats(scratch, 9 * 8);
    for (let lane = 0; k < inputs && lane < min(8, outputs - task * 8); lane++) {
      const filter = filters + k * inputStride + (task * 8 + lane) * outputStride;
      for (let tap = 0; tap < 9; tap++)
        store<f32>(scratch + (flip ? 8 - tap : tap) * 32 + lane * 4, load<f32>(filter + tap * 4));
    }
    for (let at: usize = 0; at < 96; at += 16) transform(scratch + at, 96, half + at, 96);
    const target = packed + <usize>(task * paddedInputs + k) * 32;
    for (let row: usize = 0; row < 6; row++) {
      transform(half + row * 96, 32, target + row * 6 * plane, plane);
      transform(half + row * 96 + 16, 32, target + row * 6 * plane + 16, plane);
    }
  }
}
