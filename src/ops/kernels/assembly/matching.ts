// Small searches that measuring a photo and laying patches do many times. Each is one task.
import { addProduct, sumLanes, zero } from './simd';

/** The normalized cross-correlation of a template, whose mean is 0, at each place where it lies inside a window. */
export function matchTemplate(
  _task: i32,
  _scratch: usize,
  window: usize,
  template: usize,
  target: usize,
  windowWidth: i32,
  windowHeight: i32,
  width: i32,
  height: i32,
): void {
  const rowBytes = <usize>width * 4;
  let energy: f32 = 0;
  for (let at = template; at < template + rowBytes * height; at += 4) energy += load<f32>(at) * load<f32>(at);
  const last = (rowBytes - 4) & ~15;
  const lastLanes = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(<i32>(rowBytes - last) / 4));
  for (let top = 0; top <= windowHeight - height; top++) {
    for (let left = 0; left <= windowWidth - width; left++, target += 4) {
      let sums = zero();
      let squares = zero();
      let products = zero();
      for (let y = 0; y < height; y++) {
        const row = window + <usize>((top + y) * windowWidth + left) * 4;
        for (let at: usize = 0; at <= last; at += 16) {
          const lanes = at === last ? lastLanes : i32x4.splat(-1);
          const values = v128.and(v128.load(row + at), lanes);
          sums = f32x4.add(sums, values);
          squares = addProduct(squares, values, values);
          products = addProduct(products, values, v128.and(v128.load(template + rowBytes * y + at), lanes));
        }
      }
      const sum = sumLanes(sums);
      const spread = max<f32>(0, sumLanes(squares) - (sum * sum) / <f32>(width * height));
      store<f32>(target, sumLanes(products) / sqrt(energy * spread + 1e-9));
    }
  }
}

/**
 * For each node of a grid of four planes, the distance to its `rank`-th nearest reference among those that lie at least
 * `apart` from it along an axis; or 0 if there are too few. A reference is four values, x and y. Scratch: `rank`
 * floats.
 */
export function rankedDistances(
  _task: i32,
  scratch: usize,
  planes: usize,
  references: usize,
  target: usize,
  width: i32,
  height: i32,
  count: i32,
  rank: i32,
  apart: f32,
): void {
  const plane = <usize>(width * height) * 4;
  const last = scratch + <usize>(rank - 1) * 4;
  for (let node = 0; node < width * height; node++) {
    const at = planes + <usize>node * 4;
    const own = f32x4(load<f32>(at), load<f32>(at + plane), load<f32>(at + 2 * plane), load<f32>(at + 3 * plane));
    const x = <f32>(node % width);
    const y = <f32>(node / width);
    for (let slot = scratch; slot <= last; slot += 4) store<f32>(slot, Infinity);
    for (let other = references; other < references + <usize>count * 24; other += 24) {
      const gap = f32x4.sub(own, v128.load(other));
      const squared = inline.always(sumLanes(f32x4.mul(gap, gap)));
      if (squared >= load<f32>(last)) continue;
      if (abs(x - load<f32>(other, 16)) < apart && abs(y - load<f32>(other, 20)) < apart) continue;
      let slot = last;
      for (; slot > scratch && load<f32>(slot - 4) > squared; slot -= 4) store<f32>(slot, load<f32>(slot - 4));
      store<f32>(slot, squared);
    }
    store<f32>(target + <usize>node * 4, load<f32>(last) < Infinity ? sqrt(load<f32>(last)) : 0);
  }
}

/**
 * The cost of the cheapest path along a strip that two RGB pictures share, where a pixel costs the distance between
 * their colours over their gradients. Addresses are of the strip's first pixel, and steps are in pixels. Scratch:
 * `breadth` + 1 floats.
 */
export function cheapestPath(
  _task: i32,
  scratch: usize,
  target: usize,
  first: usize,
  firstEdges: usize,
  firstAlong: i32,
  firstAcross: i32,
  second: usize,
  secondEdges: usize,
  secondAlong: i32,
  secondAcross: i32,
  length: i32,
  breadth: i32,
  minGradient: f32,
): void {
  const end = scratch + <usize>breadth * 4;
  memory.fill(scratch, 0, end - scratch);
  store<f32>(end, Infinity);
  for (let along = 0; along < length; along++) {
    let i = <usize>(along * firstAlong) * 4;
    let j = <usize>(along * secondAlong) * 4;
    let before: f32 = Infinity;
    for (let total = scratch; total < end; total += 4, i += firstAcross * 4, j += secondAcross * 4) {
      const gap = f32x4.replace_lane(f32x4.sub(v128.load(first + 3 * i), v128.load(second + 3 * j)), 3, 0);
      const gradients = minGradient + 2 * (load<f32>(firstEdges + i) + load<f32>(secondEdges + j));
      const cost = sqrt(inline.always(sumLanes(f32x4.mul(gap, gap)))) / gradients;
      const here = load<f32>(total);
      // A step aside cuts two edges of the grid.
      store<f32>(total, min(here, min(before, load<f32>(total, 4)) + cost) + cost);
      before = here;
    }
  }
  let least: f32 = Infinity;
  for (let total = scratch; total < end; total += 4) least = min(least, load<f32>(total));
  store<f32>(target, least);
}
