// Distributions of the rows of a matrix in kernel memory.
import { kernels } from './pool.ts';

export type Matrix = readonly [rows: number, length: number];

/** Bytes, as laid out in assembly/ranks.ts. */
function sortScratch(length: number): number {
  return 3 * 2048 * 4 + 16 * length;
}

export function sortRows(out: number, x: number, [rows, length]: Matrix): void {
  kernels().run('sortRows', { tasks: rows, scratch: sortScratch(length) }, x, out, length);
}

export function matchRows(out: number, x: number, [rows, length]: Matrix, sorted: number, target: Matrix): void {
  kernels().run('matchRows', { tasks: rows, scratch: sortScratch(length) }, x, sorted, out, length, ...target);
}

export function binRows(out: number, x: number, [rows, length]: Matrix, bins: number): void {
  kernels().run('binRows', { tasks: rows, scratch: 8 * bins }, x, out, length, bins);
}

export function binRowsGradient(out: number, dy: number, x: number, [rows, length]: Matrix, bins: number): void {
  kernels().run('binRowsGradient', { tasks: rows }, dy, x, out, length, bins);
}
