import type { Size } from '../image/bitmap.ts';
import type { Window } from '../tensor/resample.ts';
import type { Grid } from './patch-search.ts';
import { SummedArea } from './summed-area.ts';

/** Use is counted in cells of 2^CELL_BITS pixels a side. */
const CELL_BITS = 3;

/** How often each part of a page has been laid. Without a penalty on that, smooth regions take over. */
export class PatchUsage {
  private readonly columns: number;
  private readonly rows: number;
  private readonly uses: Float32Array;

  constructor({ width, height }: Size) {
    this.columns = ((width - 1) >> CELL_BITS) + 1;
    this.rows = ((height - 1) >> CELL_BITS) + 1;
    this.uses = new Float32Array(this.columns * this.rows);
  }

  record({ left, top, width, height }: Window, amount: number): void {
    for (let y = top >> CELL_BITS; y <= (top + height - 1) >> CELL_BITS; y++)
      for (let x = left >> CELL_BITS; x <= (left + width - 1) >> CELL_BITS; x++)
        this.uses[y * this.columns + x] += amount;
  }

  /**
   * Multiplies the costs by `scale` and adds `price` for each use above the mean. With `fromLeast` it is above the least
   * use, so that no cost is negative.
   */
  addPenalty(
    { costs, across, down, stride }: Grid,
    patch: Size,
    scale: number,
    price: number,
    fromLeast: boolean,
  ): void {
    const { columns, rows } = this;
    const uses = new SummedArea(this.uses, columns, rows);
    const wide = Math.max(1, patch.width >> CELL_BITS);
    const tall = Math.max(1, patch.height >> CELL_BITS);
    const meanUse = uses.sum(0, 0, columns, rows) / (columns * rows);
    const weight = price / (wide * tall * Math.max(1, meanUse / 4));
    let free = meanUse * wide * tall;
    for (let y = 0; fromLeast && y <= (down - 1) >> CELL_BITS; y++)
      for (let x = 0; x <= (across - 1) >> CELL_BITS; x++) free = Math.min(free, uses.sum(x, y, wide, tall));
    const penalties = new Float32Array(columns);
    for (let y = 0; y < down; y++) {
      if (y % 2 ** CELL_BITS === 0)
        for (let x = 0; x < columns; x++) penalties[x] = weight * (uses.sum(x, y >> CELL_BITS, wide, tall) - free);
      for (let x = 0, at = y * stride; x < across; x++, at++) costs[at] = costs[at] * scale + penalties[x >> CELL_BITS];
    }
  }
}
