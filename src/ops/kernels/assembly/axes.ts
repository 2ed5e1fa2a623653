// Sums and repeats along the middle axis of [outer, length, inner]. A unit of work is one chunk of that axis.
import { copyFloats, sumLanes, zero } from './simd';

function sumRun(x: usize, count: i32): f32 {
  const end = x + <usize>count * 4;
  let lanes = zero();
  for (; x + 16 <= end; x += 16) lanes = f32x4.add(lanes, v128.load(x));
  let sum = sumLanes(lanes);
  for (; x < end; x += 4) sum += load<f32>(x);
  return sum;
}

function addRow(target: usize, row: usize, bytes: usize): void {
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) v128.store(target + at, f32x4.add(v128.load(target + at), v128.load(row + at)));
  for (; at < bytes; at += 4) store<f32>(target + at, load<f32>(target + at) + load<f32>(row + at));
}

/** out[outer, chunks, inner] = each chunk's sum. */
export function sumChunks(
  task: i32,
  _scratch: usize,
  x: usize,
  out: usize,
  length: i32,
  inner: i32,
  chunk: i32,
  units: i32,
  unitsPerTask: i32,
): void {
  const chunks = (length + chunk - 1) / chunk;
  const bytes = <usize>inner * 4;
  const end = min(units, (task + 1) * unitsPerTask);
  for (let unit = task * unitsPerTask; unit < end; unit++) {
    const first = (unit % chunks) * chunk;
    const count = min(chunk, length - first);
    const rows = x + (<usize>(unit / chunks) * length + first) * bytes;
    const target = out + unit * bytes;
    if (inner == 1) {
      store<f32>(target, inline.always(sumRun(rows, count)));
      continue;
    }
    copyFloats(target, rows, inner);
    for (let row = 1; row < count; row++) inline.always(addRow(target, rows + row * bytes, bytes));
  }
}

/** out[outer, length, inner] = x[outer, inner] */
export function repeatChunks(
  task: i32,
  _scratch: usize,
  x: usize,
  out: usize,
  length: i32,
  inner: i32,
  chunk: i32,
  units: i32,
  unitsPerTask: i32,
): void {
  const chunks = (length + chunk - 1) / chunk;
  const bytes = <usize>inner * 4;
  const end = min(units, (task + 1) * unitsPerTask);
  for (let unit = task * unitsPerTask; unit < end; unit++) {
    const first = (unit % chunks) * chunk;
    const source = x + (unit / chunks) * bytes;
    let target = out + (<usize>(unit / chunks) * length + first) * bytes;
    const stop = target + min(chunk, length - first) * bytes;
    if (inner == 1) for (; target + 16 <= stop; target += 16) v128.store(target, v128.load32_splat(source));
    for (; target < stop; target += bytes) inline.always(copyFloats(target, source, inner));
  }
}
