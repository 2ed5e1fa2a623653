// A patch that differs much from what it overlaps may still join well, if a path between the two runs along edges or
// where they agree. The cheapest path through each overlap tells that at a fraction of a graph cut's cost.
import type { Bitmap, Size } from '../image/bitmap.ts';
import { channelsOf, gradientMagnitude } from '../image/plane.ts';
import type { Band } from '../patches/quilt-layout.ts';

/** A picture with the length of its gradient at each pixel. */
export interface Edged extends Bitmap {
  edges: Float32Array;
}

export function withEdges(bitmap: Bitmap): Edged {
  return { ...bitmap, edges: gradientMagnitude(channelsOf(bitmap)).data };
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

function stepsOf({ width }: Size, down: boolean): [along: number, across: number] {
  return down ? [width, 1] : [1, width];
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
  const [[oldAlong, oldAcross], [newAlong, newAcross]] = [stepsOf(shown, down), stepsOf(source, down)];
  const [{ data: a, edges: aEdges }, { data: b, edges: bEdges }] = [shown, source];
  const totals = new Float64Array(breadth + 1);
  totals[breadth] = Infinity;
  for (let along = 0; along < length; along++) {
    let i = y * shown.width + x + along * oldAlong;
    let j = (top + y) * source.width + left + x + along * newAlong;
    for (let across = 0, before = Infinity; across < breadth; across++, i += oldAcross, j += newAcross) {
      const red = a[3 * i] - b[3 * j];
      const green = a[3 * i + 1] - b[3 * j + 1];
      const blue = a[3 * i + 2] - b[3 * j + 2];
      const here = totals[across];
      const aside = before < totals[across + 1] ? before : totals[across + 1];
      const cost = Math.sqrt(red * red + green * green + blue * blue) / (leastGradient + 2 * (aEdges[i] + bEdges[j]));
      // A step aside cuts two edges of the grid.
      totals[across] = here + cost < aside + 2 * cost ? here + cost : aside + 2 * cost;
      before = here;
    }
  }
  return Math.min(...totals);
}
