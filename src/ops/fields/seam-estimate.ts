// A patch that differs much from what it overlaps may still join well, if a path between the two runs along edges or
// where they agree. The cheapest path through each overlap tells that at a fraction of a graph cut's cost.
import type { Bitmap } from '../image/bitmap.ts';
import { gradientMagnitude } from '../image/plane.ts';
import type { Arena } from '../kernels/arena.ts';
import { computedArray } from '../kernels/on-arrays.ts';
import { kernels } from '../kernels/pool.ts';
import type { Band } from '../patches/quilt-layout.ts';

/** A picture in kernel memory, with the length of its gradient at each pixel. */
export interface Edged extends Bitmap {
  edges: Float32Array;
}

export function withEdges(bitmap: Bitmap, arena: Arena): Edged {
  const [data, edges] = [bitmap.data, gradientMagnitude(bitmap).data].map((values) => {
    const copy = arena.floats(values.length);
    copy.set(values);
    return copy;
  });
  return { width: bitmap.width, height: bitmap.height, data, edges };
}

/** A part of a window that a seam crosses from end to end. It starts at (x, y), and runs down or across. */
interface Strip {
  x: number;
  y: number;
  length: number;
  breadth: number;
  down: boolean;
}

/** The overlaps of a patch in a row and a column. */
export function stripsOf(row: Band, column: Band): Strip[] {
  const strips = [
    { x: 0, y: 0, length: row.length, breadth: column.before, down: true },
    { x: column.length - column.after, y: 0, length: row.length, breadth: column.after, down: true },
    { x: 0, y: 0, length: column.length, breadth: row.before, down: false },
    { x: 0, y: row.length - row.after, length: column.length, breadth: row.after, down: false },
  ];
  return strips.filter(({ breadth }) => breadth > 0);
}

/** The addresses of a pixel's colour and gradient, and the steps along and across a strip. */
function startOf({ width, data, edges }: Edged, x: number, y: number, down: boolean): [number, number, number, number] {
  const pixel = y * width + x;
  return [data.byteOffset + 12 * pixel, edges.byteOffset + 4 * pixel, down ? width : 1, down ? 1 : width];
}

/** The cost of the cheapest path along a strip of `shown`, with the source's pixel (left, top) at the window's corner. */
export function pathCost(
  shown: Edged,
  source: Edged,
  left: number,
  top: number,
  { x, y, length, breadth, down }: Strip,
  leastGradient: number,
): number {
  const old = startOf(shown, x, y, down);
  const fresh = startOf(source, left + x, top + y, down);
  const work = { tasks: 1, scratch: 4 * (breadth + 1) };
  return computedArray(1, (target) =>
    kernels().run('cheapestPath', work, target, ...old, ...fresh, length, breadth, leastGradient),
  )[0];
}
