import type { Size } from '../image/bitmap.ts';

/** A map of integers, run-length encoded by row. */
export interface RunLengths extends Size {
  /** The index of each row's first run, and then the number of runs. */
  rows: Int32Array;
  /** For each run, the column at which it ends (exclusive) and its value. */
  runs: Int32Array;
}

/** `rowAt` is asked for each row once, from the top, and may reuse its array. */
export function encodeRuns({ width, height }: Size, rowAt: (y: number) => ArrayLike<number>): RunLengths {
  const rows = new Int32Array(height + 1);
  let runs = new Int32Array(4 * width);
  let count = 0;
  for (let y = 0; y < height; y++) {
    if (runs.length < 2 * (count + width)) {
      const larger = new Int32Array(2 * runs.length);
      larger.set(runs);
      runs = larger;
    }
    const row = rowAt(y);
    for (let x = 1; x <= width; x++) {
      if (x < width && row[x] === row[x - 1]) continue;
      runs[2 * count] = x;
      runs[2 * count++ + 1] = row[x - 1];
    }
    rows[y + 1] = count;
  }
  return { width, height, rows, runs: runs.slice(0, 2 * count) };
}

export function forEachRun(
  { rows, runs }: RunLengths,
  y: number,
  visit: (start: number, end: number, value: number) => void,
): void {
  for (let run = rows[y], start = 0; run < rows[y + 1]; start = runs[2 * run++])
    visit(start, runs[2 * run], runs[2 * run + 1]);
}

export function valueAt({ rows, runs }: RunLengths, x: number, y: number): number {
  let low = rows[y];
  for (let high = rows[y + 1] - 1; low < high;) {
    const middle = (low + high) >> 1;
    if (runs[2 * middle] > x) high = middle;
    else low = middle + 1;
  }
  return runs[2 * low + 1];
}

/** The same map at a larger size, by nearest neighbour. */
export function enlargeRuns(map: RunLengths, { width, height }: Size): RunLengths {
  const sourceRow = (y: number): number => Math.floor(((y + 0.5) * map.height) / height);
  const rows = new Int32Array(height + 1);
  for (let y = 0; y < height; y++) rows[y + 1] = rows[y] + map.rows[sourceRow(y) + 1] - map.rows[sourceRow(y)];
  const runs = new Int32Array(2 * rows[height]);
  for (let y = 0; y < height; y++) {
    for (let to = rows[y], from = map.rows[sourceRow(y)]; to < rows[y + 1]; to++, from++) {
      runs[2 * to] = Math.round((map.runs[2 * from] * width) / map.width);
      runs[2 * to + 1] = map.runs[2 * from + 1];
    }
  }
  return { width, height, rows, runs };
}

export function decodeRuns<T extends Uint16Array | Int32Array>(map: RunLengths, values: T): T {
  for (let y = 0, row = 0; y < map.height; y++, row += map.width)
    forEachRun(map, y, (start, end, value) => values.fill(value, row + start, row + end));
  return values;
}
