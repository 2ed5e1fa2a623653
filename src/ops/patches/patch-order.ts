// The order in which the cells of a grid are visited.
import type { Scan } from '../copying/method.ts';
import type { Random } from '../random.ts';

/** Clockwise from the middle, so that each cell but the first has an earlier one beside it. */
function spiral(columns: number, rows: number): Int32Array {
  const order = new Int32Array(columns * rows);
  let x = (columns - 1) >> 1;
  let y = (rows - 1) >> 1;
  for (let count = 0, leg = 0; count < order.length; leg++) {
    const sign = leg & 2 ? -1 : 1;
    for (let step = 0; step <= leg >> 1; step++) {
      if (x >= 0 && x < columns && y >= 0 && y < rows) order[count++] = y * columns + x;
      if (leg & 1) y += sign;
      else x += sign;
    }
  }
  return order;
}

/** Cells are numbered row by row. Only a random scan draws from `random`. */
export function scanCells(scan: Scan, columns: number, rows: number, random: Random): Int32Array {
  if (scan === 'random') return random.permutation(columns * rows);
  return scan === 'spiral' ? spiral(columns, rows) : new Int32Array(columns * rows).map((_, cell) => cell);
}
