// Sums and repeats along any axes of an array in kernel memory.
import { kernels, split } from './pool.ts';
import { copyRows } from './vector.ts';

interface Pass {
  outer: number;
  length: number;
  inner: number;
}

function product(sides: readonly number[]): number {
  return sides.reduce((size, side) => size * side, 1);
}

/** The passes that shrink `whole` to `reduced`, which has 1 on some axes. Neighbouring axes go in one pass. */
function passesOf(whole: readonly number[], reduced: readonly number[]): Pass[] {
  const passes: Pass[] = [];
  for (let axis = 0; axis < whole.length; axis++) {
    if (whole[axis] === reduced[axis]) continue;
    const first = axis;
    while (reduced[axis + 1] === 1) axis++;
    passes.push({
      outer: product(reduced.slice(0, first)),
      length: product(whole.slice(first, axis + 1)),
      inner: product(whole.slice(axis + 1)),
    });
  }
  return passes;
}

/** Short enough that a sum in single precision keeps its digits. */
function chunkOf({ inner }: Pass): number {
  return inner === 1 ? 512 : 128;
}

function runPass(kernel: 'sumChunks' | 'repeatChunks', x: number, out: number, pass: Pass): void {
  const { outer, length, inner } = pass;
  const chunk = chunkOf(pass);
  const units = outer * Math.ceil(length / chunk);
  const work = split(units, 16384 / (Math.min(length, chunk) * inner));
  kernels().run(kernel, work, x, out, length, inner, chunk, units, work.size);
}

export function sumTo(x: number, whole: readonly number[], out: number, reduced: readonly number[]): void {
  kernels().heap.withBlocks((borrow) => {
    for (const pass of passesOf(whole, reduced)) {
      while (pass.length > 1) {
        const chunks = Math.ceil(pass.length / chunkOf(pass));
        const sums = borrow(pass.outer * chunks * pass.inner * 4);
        runPass('sumChunks', x, sums, pass);
        x = sums;
        pass.length = chunks;
      }
    }
    copyRows(x, 0, out, 0, 1, product(reduced));
  });
}

/** `reduced` must differ from `whole`. */
export function repeatTo(x: number, reduced: readonly number[], out: number, whole: readonly number[]): void {
  kernels().heap.withBlocks((borrow) => {
    const passes = passesOf(whole, reduced).reverse();
    for (const pass of passes) {
      const target = pass === passes.at(-1) ? out : borrow(pass.outer * pass.length * pass.inner * 4);
      runPass('repeatChunks', x, target, pass);
      x = target;
    }
  });
}
