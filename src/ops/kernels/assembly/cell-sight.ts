// What a cell sees of its neighbours on the torus, and the way back.
import { CellPlan, within } from './cell-plan';
import { spreadUsual } from './cell-stencil';
import { addProduct, copyFloats, zero } from './simd';

function wrapped(index: i32, size: i32): i32 {
  return <u32>index < <u32>size ? index : ((index % size) + size) % size;
}

/** Floats that a cell sees. */
export function sightOf(plan: CellPlan): i32 {
  return plan.lanes * (plan.filters ? 4 : plan.side * plan.side);
}

/** Lists the addresses of the square around a cell. */
export function findNeighbours(plan: CellPlan, cells: usize, cell: i32, list: usize): void {
  const width = plan.width;
  const reach = plan.side >> 1;
  const line = cell / width;
  const x = cell - line * width;
  const y = line % plan.height;
  if (x >= reach && x + reach < width && y >= reach && y + reach < plan.height) {
    const bytes = <usize>plan.lanes * 4;
    for (let dy = -reach; dy <= reach; dy++) {
      let at = cells + <usize>(cell + dy * width - reach) * bytes;
      for (let dx = -reach; dx <= reach; dx++, list += 4, at += bytes) store<usize>(list, at);
    }
    return;
  }
  for (let dy = -reach; dy <= reach; dy++) {
    const row = (line - y + wrapped(y + dy, plan.height)) * width;
    for (let dx = -reach; dx <= reach; dx++, list += 4)
      store<usize>(list, cells + <usize>(row + wrapped(x + dx, width)) * plan.lanes * 4);
  }
}

/** Writes [4 filters][lanes], or without filters [side²][lanes]. */
export function look(plan: CellPlan, list: usize, sight: usize): void {
  const bytes = <usize>plan.lanes * 4;
  const end = list + plan.side * plan.side * 4;
  if (!plan.filters) {
    for (let at = list; at < end; at += 4, sight += bytes) copyFloats(sight, load<usize>(at), plan.lanes);
    v128.store(sight, zero());
    return;
  }
  const high = f32x4.splat(plan.limit);
  const low = f32x4.neg(high);
  for (let lane: usize = 0; lane < bytes; lane += 16) {
    let s0 = zero();
    let s1 = zero();
    let s2 = zero();
    let s3 = zero();
    for (let at = list, tap = plan.filters; at < end; at += 4, tap += 16) {
      const value = v128.load(load<usize>(at) + lane);
      s0 = addProduct(s0, value, v128.load32_splat(tap));
      s1 = addProduct(s1, value, v128.load32_splat(tap, 4));
      s2 = addProduct(s2, value, v128.load32_splat(tap, 8));
      s3 = addProduct(s3, value, v128.load32_splat(tap, 12));
    }
    v128.store(sight + lane, within(s0, low, high));
    v128.store(sight + bytes + lane, within(s1, low, high));
    v128.store(sight + 2 * bytes + lane, within(s2, low, high));
    v128.store(sight + 3 * bytes + lane, within(s3, low, high));
  }
}

export function filterSums(plan: CellPlan, list: usize, slopes: usize, sums: usize): void {
  const bytes = <usize>plan.lanes * 4;
  for (let at = list; at < list + plan.side * plan.side * 4; at += 4) {
    for (let filter = slopes; filter < slopes + 4 * bytes; filter += bytes, sums += 16) {
      let sum = v128.load(sums);
      for (let lane: usize = 0; lane < bytes; lane += 16)
        sum = addProduct(sum, v128.load(load<usize>(at) + lane), v128.load(filter + lane));
      v128.store(sums, sum);
    }
  }
}

/** One cell's share of the slopes of one row of its square. */
function spreadRow(plan: CellPlan, slopes: usize, row: i32, x: i32, line: usize): void {
  const bytes = <usize>plan.lanes * 4;
  const side = plan.side;
  for (let column = 0; column < side; column++) {
    const target = line + wrapped(x + column - (side >> 1), plan.width) * bytes;
    const tap = <usize>(row * side + column);
    if (!plan.filters) {
      for (let lane: usize = 0; lane < bytes; lane += 16)
        v128.store(target + lane, f32x4.add(v128.load(target + lane), v128.load(slopes + tap * bytes + lane)));
      continue;
    }
    const weights = plan.filters + tap * 16;
    const w0 = v128.load32_splat(weights);
    const w1 = v128.load32_splat(weights, 4);
    const w2 = v128.load32_splat(weights, 8);
    const w3 = v128.load32_splat(weights, 12);
    for (let lane: usize = 0; lane < bytes; lane += 16) {
      const at = slopes + lane;
      let sum = addProduct(f32x4.mul(w0, v128.load(at)), w1, v128.load(at + bytes));
      sum = addProduct(addProduct(sum, w2, v128.load(at + 2 * bytes)), w3, v128.load(at + 3 * bytes));
      v128.store(target + lane, f32x4.add(v128.load(target + lane), sum));
    }
  }
}

/**
 * The slopes of the cells before an update, on `span` lines: those after it, plus what firing neighbours saw of them.
 * Scratch: a word for each cell of a line.
 */
export function spreadSight(
  task: i32,
  list: usize,
  address: usize,
  mask: usize,
  seen: usize,
  after: usize,
  before: usize,
  lines: i32,
  span: i32,
): void {
  const plan = changetype<CellPlan>(address);
  const width = plan.width;
  const sightBytes = <usize>sightOf(plan) * 4;
  for (let line = task * span; line < min(lines, (task + 1) * span); line++) {
    const start = <usize>line * width * plan.lanes * 4;
    const y = line % plan.height;
    copyFloats(before + start, after + start, width * plan.lanes);
    for (let row = 0; row < plan.side; row++) {
      const first = (line - y + wrapped(y - row + (plan.side >> 1), plan.height)) * width;
      let count = 0;
      for (let x = 0; x < width; x++) {
        store<i32>(list + count * 4, x);
        count += load<u8>(mask + first + x);
      }
      const slopes = seen + first * sightBytes;
      if (plan.usualFilters) spreadUsual(plan, slopes, list, count, row, before + start);
      else
        for (let i = 0; i < count; i++) {
          const x = load<i32>(list + i * 4);
          inline.always(spreadRow(plan, slopes + x * sightBytes, row, x, before + start));
        }
    }
  }
}
