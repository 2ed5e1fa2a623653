// An update mask has a byte for each cell: 1 if it fires.
import type { Random } from '../random.ts';
import type { Rule } from './model.ts';

/** `batch` tori of one size. */
export interface Grid {
  batch: number;
  height: number;
  width: number;
}

export function cellsIn({ batch, height, width }: Grid): number {
  return batch * height * width;
}

function filtered({ filter, threshold }: Rule, { height, width }: Grid, last: Uint8Array): Uint8Array {
  const mask = new Uint8Array(last.length);
  for (let line = 0; line * width < last.length; line++) {
    const y = line % height;
    const rows = [height - 1, 0, 1].map((step) => (line - y + ((y + step) % height)) * width);
    for (let x = 0; x < width; x++) {
      const left = x === 0 ? width - 1 : x - 1;
      const right = x + 1 === width ? 0 : x + 1;
      let sum = 0;
      for (let i = 0; i < 3; i++) {
        const row = rows[i];
        sum += filter[3 * i] * last[row + left] + filter[3 * i + 1] * last[row + x];
        sum += filter[3 * i + 2] * last[row + right];
      }
      mask[line * width + x] = Number(sum > threshold);
    }
  }
  return mask;
}

export function nextMask(rule: Rule, grid: Grid, random: Random, last?: Uint8Array): Uint8Array {
  if (rule.method === 'neighbourhood' && last) return filtered(rule, grid, last);
  const mask = new Uint8Array(cellsIn(grid));
  if (rule.method === 'synchronous') return mask.fill(1);
  for (let i = 0; i < mask.length; i++) mask[i] = Number(random.next() < rule.rate);
  return mask;
}

export function masksFor(rule: Rule, grid: Grid, random: Random, updates: number): Uint8Array[] {
  const masks: Uint8Array[] = [];
  while (masks.length < updates) masks.push(nextMask(rule, grid, random, masks.at(-1)));
  return masks;
}
