// Distributions of the rows of a matrix, a row to a task.
import { clearFloats } from './simd';

const DIGIT = 11;
const BUCKETS = 1 << DIGIT;

function bucketOf(counts: usize, entry: u64, pass: i32): usize {
  return counts + (<usize>(pass * BUCKETS) + ((<usize>(entry >> (32 + pass * DIGIT))) & (BUCKETS - 1))) * 4;
}

function tally(bucket: usize): i32 {
  const count = load<i32>(bucket);
  store<i32>(bucket, count + 1);
  return count;
}

/**
 * A stable radix sort. Returns 8-byte entries in rising order, each starting with an index into the row.
 * Scratch: three tables of counts, then two lists of entries.
 */
function sortedEntries(row: usize, length: i32, scratch: usize): usize {
  let from = scratch + 3 * BUCKETS * 4;
  let to = from + <usize>length * 8;
  clearFloats(scratch, 3 * BUCKETS);
  for (let i = 0; i < length; i++) {
    const bits = load<i32>(row + i * 4);
    // As unsigned numbers, these keys are in the order of the floats.
    const entry = ((<u64>(bits ^ ((bits >> 31) | i32.MIN_VALUE))) << 32) | (<u64>i);
    store<u64>(from + i * 8, entry);
    tally(bucketOf(scratch, entry, 0));
    tally(bucketOf(scratch, entry, 1));
    tally(bucketOf(scratch, entry, 2));
  }
  for (let pass = 0; pass < 3; pass++) {
    const table = scratch + pass * BUCKETS * 4;
    for (let bucket = table, before = 0; bucket < table + BUCKETS * 4; bucket += 4) {
      const count = load<i32>(bucket);
      store<i32>(bucket, before);
      before += count;
    }
    for (let i = 0; i < length; i++) {
      const entry = load<u64>(from + i * 8);
      store<u64>(to + tally(bucketOf(scratch, entry, pass)) * 8, entry);
    }
    const filled = to;
    to = from;
    from = filled;
  }
  return from;
}

export function sortRows(task: i32, scratch: usize, x: usize, out: usize, length: i32): void {
  const start = <usize>task * length * 4;
  const entries = sortedEntries(x + start, length, scratch);
  for (let rank = 0; rank < length; rank++)
    store<f32>(out + start + rank * 4, load<f32>(x + start + load<i32>(entries + rank * 8) * 4));
}

/** Replaces each value by the one at the same quantile of a sorted row. The `targets` sorted rows repeat. */
export function matchRows(
  task: i32,
  scratch: usize,
  x: usize,
  sorted: usize,
  out: usize,
  length: i32,
  targets: i32,
  targetLength: i32,
): void {
  const start = <usize>task * length * 4;
  const target = sorted + <usize>(task % targets) * targetLength * 4;
  const entries = sortedEntries(x + start, length, scratch);
  const scale = <f64>targetLength / length;
  for (let rank = 0; rank < length; rank++) {
    const place = (<f64>rank + 0.5) * scale - 0.5;
    const below = <i32>place;
    const low = load<f32>(target + below * 4);
    const high = load<f32>(target + min(below + 1, targetLength - 1) * 4);
    const share = place < 0 ? <f32>0 : <f32>(place - below);
    store<f32>(out + start + load<i32>(entries + rank * 8) * 4, low + share * (high - low));
  }
}

/** Each value is a place among the bins, and is shared between the two nearest. Scratch: a double per bin. */
export function binRows(task: i32, scratch: usize, x: usize, out: usize, length: i32, bins: i32): void {
  const row = x + <usize>task * length * 4;
  clearFloats(scratch, 2 * bins);
  for (let i = 0; i < length; i++) {
    const place = min(max(load<f32>(row + i * 4), 0), <f32>(bins - 1));
    const below = min(<i32>place, bins - 2);
    const at = scratch + below * 8;
    store<f64>(at, load<f64>(at) + 1 - (place - <f32>below));
    store<f64>(at, load<f64>(at, 8) + (place - <f32>below), 8);
  }
  for (let bin = 0; bin < bins; bin++)
    store<f32>(out + (task * bins + bin) * 4, <f32>(load<f64>(scratch + bin * 8) / length));
}

export function binRowsGradient(
  task: i32,
  _scratch: usize,
  dy: usize,
  x: usize,
  out: usize,
  length: i32,
  bins: i32,
): void {
  const start = <usize>task * length * 4;
  for (let i = 0; i < length; i++) {
    const place = load<f32>(x + start + i * 4);
    const inside = place > 0 && place < <f32>(bins - 1);
    const at = dy + (task * bins + (inside ? <i32>place : 0)) * 4;
    store<f32>(out + start + i * 4, inside ? (load<f32>(at, 4) - load<f32>(at)) / <f32>length : 0);
  }
}
