// A few numbers that stand for a value on a wire, and move when any number in it does.
import { createHash } from 'node:crypto';

/** One level in one pixel of a small picture moves a digest by ten times this; rounding in 32 bits, by far less. */
const TOLERANCE = 1e-5;

export const shortHash = (text) => createHash('sha256').update(text).digest('hex').slice(0, 6);

/** A repeatable number in 0..1. It is not the project's generator, whose changes the digests must show. */
export function hashed(index, seed) {
  let bits = Math.imul(index + 1, 0x9e3779b1) ^ Math.imul(seed + 1, 0x27d4eb2d);
  bits = Math.imul(bits ^ (bits >>> 15), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}

/** The tensors, typed arrays and numbers in a value. `place` follows list positions, but not the names of fields. */
function leavesOf(value, place = 0) {
  if (typeof value === 'number') return [{ place, values: [value] }];
  if (typeof value !== 'object' || value === null) return [];
  if (value.dataSync) return [{ place, values: value.dataSync(), shape: value.shape.join('x') || '1' }];
  if (ArrayBuffer.isView(value)) return [{ place, values: value, shape: String(value.length) }];
  if (Symbol.iterator in value) return [...value].flatMap((item, i) => leavesOf(item, Math.imul(place, 31) + i + 1));
  return Object.values(value).flatMap((field) => leavesOf(field, place));
}

/** The shapes, then the size and two projections. Each leaf counts alike, so that a large one hides no small one. */
export function digestOf(value) {
  const leaves = leavesOf(value);
  const sums = [0, 0, 0];
  for (const { place, values } of leaves) {
    const numbers = Float64Array.from(values, (x) => (Number.isFinite(x) ? x : Math.sign(x || 2) * 1e30));
    const norm = Math.sqrt(numbers.reduce((sum, x) => sum + x * x, 0));
    sums[0] += (0.5 + hashed(0, place)) * Math.log1p(norm * 1e9);
    for (const k of [1, 2])
      sums[k] += numbers.reduce((sum, x, i) => sum + x * (4 * hashed(i, 2 * place + k) - 2), 0) / (norm + 1e-9);
  }
  const shapes = leaves.flatMap(({ shape }) => shape ?? []).sort();
  const summary = shapes.length > 1 ? `${shapes.length}#${shortHash(shapes.join())}` : (shapes[0] ?? '-');
  return [summary, ...sums.map((sum) => Number(sum.toFixed(6)))].join(' ');
}

/** Whether two texts have the same words, and numbers that differ only by rounding. */
export function agree(first, second) {
  const [a, b] = [first, second].map((text) => text.split(' '));
  return a.length === b.length && a.every((word, i) => word === b[i] || Math.abs(word - b[i]) < TOLERANCE);
}
