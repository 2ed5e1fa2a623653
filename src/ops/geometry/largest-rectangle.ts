import type { Window } from '../tensor/resample.ts';

/** The rectangle of good cells with the largest area, where of two such the squarer wins. */
export function largestRectangle(columns: number, rows: number, isGood: (x: number, y: number) => boolean): Window {
  const heights = new Int32Array(columns);
  let best = { left: 0, top: 0, width: 0, height: 0 };
  let most = 0;
  for (let y = 0; y < rows; y++) {
    for (let x = 0; x < columns; x++) heights[x] = isGood(x, y) ? heights[x] + 1 : 0;
    // Columns whose heights rise; each is closed by the first lower one after it.
    const open: number[] = [];
    for (let x = 0; x <= columns; open.push(x++)) {
      while (open.length > 0 && (x === columns || heights[open[open.length - 1]] > heights[x])) {
        const height = heights[open.pop() ?? 0];
        const left = (open.at(-1) ?? -1) + 1;
        const worth = (x - left) * height * Math.sqrt(Math.min(x - left, height));
        if (worth > most) {
          best = { left, top: y - height + 1, width: x - left, height };
          most = worth;
        }
      }
    }
  }
  return best;
}
