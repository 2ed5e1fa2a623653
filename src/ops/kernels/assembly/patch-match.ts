// A field holds, for each pixel of a target, the index of a source pixel, or −1. Pixels are `vectors` × 4 floats.
import { addProduct, sumLanes, zero } from './simd';

/** The bits of `wrap`. */
const WRAP_X = 1;
const WRAP_Y = 2;

/** `index` wrapped into 0..size − 1, or −1 if it is outside and `wrap` is false. */
function wrapIndex(index: i32, size: i32, wrap: bool): i32 {
  if (<u32>index < <u32>size) return index;
  return wrap ? ((index % size) + size) % size : -1;
}

function hash(value: u32): u32 {
  value = (value ^ (value >>> 16)) * 0x7feb352d;
  value = (value ^ (value >>> 15)) * 0x846ca68b;
  return value ^ (value >>> 16);
}

/** `cost` plus the squared difference of two patches. Stops at the row where that reaches `limit`. */
function patchCost(
  patch: usize,
  corner: usize,
  sourceStride: usize,
  rowBytes: usize,
  side: i32,
  cost: f32,
  limit: f32,
): f32 {
  for (let row = 0; row < side && cost < limit; row++, patch += rowBytes, corner += sourceStride) {
    let sum = zero();
    for (let at: usize = 0; at < rowBytes; at += 16) {
      const difference = f32x4.sub(v128.load(patch + at), v128.load(corner + at));
      sum = addProduct(sum, difference, difference);
    }
    cost += sumLanes(sum);
  }
  return cost;
}

/** Adds `amount` to the penalty of every patch, per pixel of overlap with the patch at `centre`. */
function addUsage(penalties: usize, centre: i32, width: i32, height: i32, side: i32, amount: f32): void {
  const x = centre % width;
  const y = centre / width;
  const end = min(width, x + side);
  for (let v = max(0, y - side + 1); v < min(height, y + side); v++) {
    const weight = amount * <f32>(side - abs(v - y));
    const line = penalties + <usize>(v * width) * 4;
    let u = max(0, x - side + 1);
    let offsets = f32x4.add(f32x4.splat(<f32>(u - x)), f32x4(0, 1, 2, 3));
    for (; u + 4 <= end; u += 4, offsets = f32x4.add(offsets, f32x4.splat(4))) {
      const shared = f32x4.sub(f32x4.splat(<f32>side), f32x4.abs(offsets));
      v128.store(line + u * 4, addProduct(v128.load(line + u * 4), shared, f32x4.splat(weight)));
    }
    for (; u < end; u++) store<f32>(line + u * 4, load<f32>(line + u * 4) + weight * <f32>(side - abs(u - x)));
  }
}

/** The pixels that the patches at two centres share. */
function overlapOf(a: i32, b: i32, width: i32, side: i32): f32 {
  return <f32>(max(0, side - abs((a % width) - (b % width))) * max(0, side - abs(a / width - b / width)));
}

/** Adds the usage penalty of the matches in a band of rows to that band's own plane of `penalties`. */
export function countUsage(
  task: i32,
  _scratch: usize,
  penalties: usize,
  field: usize,
  width: i32,
  height: i32,
  sourceWidth: i32,
  sourceHeight: i32,
  radius: i32,
  rowsPerTask: i32,
  overlapPenalty: f32,
): void {
  penalties += <usize>task * sourceWidth * sourceHeight * 4;
  for (let pixel = task * rowsPerTask * width; pixel < min(height, (task + 1) * rowsPerTask) * width; pixel++) {
    const match = load<i32>(field + <usize>pixel * 4);
    if (match >= 0) addUsage(penalties, match, sourceWidth, sourceHeight, 2 * radius + 1, overlapPenalty);
  }
}

/**
 * One PatchMatch sweep over a band of rows, from the field `before` to `after`. Outside its band a task reads only
 * `before`. A source pixel's penalty is added to its patch's error; it is infinite where no patch may be centred. With
 * an `overlapPenalty`, each band has its own plane of penalties, updated whenever a match changes. `direction` is 1 or
 * −1. Scratch: one patch.
 */
export function matchPatches(
  task: i32,
  scratch: usize,
  target: usize,
  source: usize,
  penalties: usize,
  before: usize,
  after: usize,
  errors: usize,
  width: i32,
  height: i32,
  wrap: i32,
  sourceWidth: i32,
  sourceHeight: i32,
  vectors: i32,
  radius: i32,
  direction: i32,
  reach: i32,
  seed: i32,
  rowsPerTask: i32,
  overlapPenalty: f32,
): void {
  if (overlapPenalty > 0) penalties += <usize>task * sourceWidth * sourceHeight * 4;
  const side = 2 * radius + 1;
  const pixelBytes = <usize>vectors * 16;
  const rowBytes = pixelBytes * side;
  const sourceStride = pixelBytes * sourceWidth;
  const corners = source - (sourceStride + pixelBytes) * radius;
  const first = task * rowsPerTask;
  const rows = min(rowsPerTask, height - first);
  memory.copy(after + <usize>first * width * 4, before + <usize>first * width * 4, <usize>rows * width * 4);
  for (let row = 0; row < rows; row++) {
    const y = first + (direction > 0 ? row : rows - 1 - row);
    for (let column = 0; column < width; column++) {
      const x = direction > 0 ? column : width - 1 - column;
      const pixel = <usize>(y * width + x);
      let best = load<i32>(before + pixel * 4);
      if (best < 0) continue;
      const previous = best;
      // The penalty excludes this match's own use.
      let bestPenalty = load<f32>(penalties + best * 4) - overlapPenalty * <f32>(side * side);
      for (let v = 0, to = scratch; v < side; v++) {
        const line = target + <usize>wrapIndex(y + v - radius, height, true) * width * pixelBytes;
        for (let u = 0; u < side; u++) {
          const from = line + <usize>inline.always(wrapIndex(x + u - radius, width, true)) * pixelBytes;
          for (let at: usize = 0; at < pixelBytes; at += 16, to += 16) v128.store(to, v128.load(from + at));
        }
      }
      let least = patchCost(scratch, corners + best * pixelBytes, sourceStride, rowBytes, side, bestPenalty, Infinity);
      let random = hash(<u32>pixel + hash(seed));
      // Attempts 0 to 3 are propagation. The rest are random search: once anywhere, then in a halving radius.
      for (let attempt = 0, span = reach; span > 0; attempt++) {
        let candidate = -1;
        if (attempt < 4) {
          const step = (attempt & 1 ? 2 : 1) * direction;
          const across = attempt < 2;
          const u = across ? wrapIndex(x - step, width, (wrap & WRAP_X) != 0) : x;
          const v = across ? y : wrapIndex(y - step, height, (wrap & WRAP_Y) != 0);
          if (u < 0 || v < 0) continue;
          const theirs = load<i32>((<u32>(v - first) < <u32>rows ? after : before) + <usize>(v * width + u) * 4);
          if (theirs >= 0) candidate = theirs + (across ? step : step * sourceWidth);
        } else {
          random = hash(random + 1);
          const anywhere = attempt == 4;
          const left = anywhere ? radius : max(radius, (best % sourceWidth) - span);
          const top = anywhere ? radius : max(radius, best / sourceWidth - span);
          const columns = min(sourceWidth - radius - left, anywhere ? sourceWidth : 2 * span + 1);
          const lines = min(sourceHeight - radius - top, anywhere ? sourceHeight : 2 * span + 1);
          candidate =
            (top + <i32>(((random >>> 16) * lines) >>> 16)) * sourceWidth +
            left +
            <i32>(((random & 0xffff) * columns) >>> 16);
          if (!anywhere) span >>= 1;
        }
        if (<u32>candidate >= <u32>(sourceWidth * sourceHeight) || candidate == best) continue;
        let penalty = load<f32>(penalties + candidate * 4);
        if (overlapPenalty > 0) penalty -= overlapPenalty * overlapOf(candidate, previous, sourceWidth, side);
        const cost = inline.always(
          patchCost(scratch, corners + candidate * pixelBytes, sourceStride, rowBytes, side, penalty, least),
        );
        if (cost < least) {
          least = cost;
          best = candidate;
          bestPenalty = penalty;
        }
      }
      store<i32>(after + pixel * 4, best);
      store<f32>(errors + pixel * 4, least - bestPenalty);
      if (overlapPenalty > 0 && best != previous) {
        addUsage(penalties, previous, sourceWidth, sourceHeight, side, -overlapPenalty);
        addUsage(penalties, best, sourceWidth, sourceHeight, side, overlapPenalty);
      }
    }
  }
}

/**
 * Row `task` of the target: each pixel becomes the weighted mean of the matched patches that cover it. `profile` is the
 * separable weight. `totals` gets the sum of the weights; a pixel whose total is negative is skipped.
 */
export function vote(
  task: i32,
  _scratch: usize,
  target: usize,
  source: usize,
  field: usize,
  profile: usize,
  totals: usize,
  width: i32,
  height: i32,
  wrap: i32,
  sourceWidth: i32,
  vectors: i32,
  radius: i32,
): void {
  const pixelBytes = <usize>vectors * 16;
  const sums = totals + <usize>task * width * 4;
  const line = target + <usize>task * width * pixelBytes;
  for (let x = 0; x < width; x++) if (load<f32>(sums + x * 4) > 0) store<f32>(sums + x * 4, 0);
  for (let v = -radius; v <= radius; v++) {
    const y = wrapIndex(task - v, height, (wrap & WRAP_Y) != 0);
    if (y < 0) continue;
    const down = load<f32>(profile + (v + radius) * 4);
    for (let centre = 0; centre < width; centre++) {
      const match = load<i32>(field + <usize>(y * width + centre) * 4);
      if (match < 0) continue;
      for (let u = -radius; u <= radius; u++) {
        const x = inline.always(wrapIndex(centre + u, width, (wrap & WRAP_X) != 0));
        if (x < 0) continue;
        const sum = load<f32>(sums + x * 4);
        if (sum < 0) continue;
        const weight = down * load<f32>(profile + (u + radius) * 4);
        const from = source + <usize>(match + v * sourceWidth + u) * pixelBytes;
        const to = line + x * pixelBytes;
        store<f32>(sums + x * 4, sum + weight);
        for (let at: usize = 0; at < pixelBytes; at += 16)
          v128.store(
            to + at,
            addProduct(sum == 0 ? zero() : v128.load(to + at), f32x4.splat(weight), v128.load(from + at)),
          );
      }
    }
  }
  for (let x = 0; x < width; x++) {
    const sum = load<f32>(sums + x * 4);
    const to = line + x * pixelBytes;
    if (sum > 0)
      for (let at: usize = 0; at < pixelBytes; at += 16)
        v128.store(to + at, f32x4.div(v128.load(to + at), f32x4.splat(sum)));
  }
}
