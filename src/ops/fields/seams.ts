import { tilesAlong, type Tiling } from '../values.ts';
import type { RunLengths } from './run-lengths.ts';

/** Six integers for each two adjacent pixels of different labels: x, y and label of the one, then of the other. */
export const SEAM_WORDS = 6;

/** The label of the neighbour, for the pixel whose three integers start at `at`. */
export function labelAcross(seams: Int32Array, at: number): number {
  return seams[at % SEAM_WORDS === 0 ? at + 5 : at - 1];
}

export function seamsIn({ width, height, rows, runs }: RunLengths, tiles: Tiling): Int32Array {
  let seams = new Int32Array(1024 * SEAM_WORDS);
  let at = 0;
  const add = (x: number, y: number, label: number, otherX: number, otherY: number, other: number): void => {
    if (at === seams.length) {
      const larger = new Int32Array(2 * at);
      larger.set(seams);
      seams = larger;
    }
    seams[at++] = x;
    seams[at++] = y;
    seams[at++] = label;
    seams[at++] = otherX;
    seams[at++] = otherY;
    seams[at++] = other;
  };
  for (let y = 0; y < height; y++) {
    for (let run = rows[y]; run < rows[y + 1]; run++) {
      const end = runs[2 * run];
      const next = end < width ? run + 1 : tilesAlong(tiles, 'x') ? rows[y] : run;
      if (runs[2 * run + 1] !== runs[2 * next + 1])
        add(end - 1, y, runs[2 * run + 1], end % width, y, runs[2 * next + 1]);
    }
    if (y === height - 1 && !tilesAlong(tiles, 'y')) break;
    const below = (y + 1) % height;
    for (let upper = rows[y], lower = rows[below], x = 0; x < width;) {
      const end = Math.min(runs[2 * upper], runs[2 * lower]);
      if (runs[2 * upper + 1] !== runs[2 * lower + 1])
        for (; x < end; x++) add(x, y, runs[2 * upper + 1], x, below, runs[2 * lower + 1]);
      x = end;
      if (runs[2 * upper] === end) upper++;
      if (runs[2 * lower] === end) lower++;
    }
  }
  return seams.subarray(0, at);
}
