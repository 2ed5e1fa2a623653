import type { Window } from '../tensor/resample.ts';
import type { Patchwork } from './patchwork.ts';
import { pixelAt } from './work.ts';

/** Seam costs are kept by cells of this side. */
const CELL = 16;

/**
 * Picks the cell with the costliest seams. Its priority decays at each pick, so one that cannot improve is not picked
 * forever.
 */
export class SeamQueue {
  private readonly columns: number;
  private readonly costs: Float64Array;
  private readonly priorities: Float64Array;

  constructor(private readonly work: Patchwork) {
    this.columns = Math.ceil(work.size.width / CELL);
    this.costs = new Float64Array(this.columns * Math.ceil(work.size.height / CELL)).map((_, cell) =>
      work.seamCost(this.windowOf(cell)),
    );
    this.priorities = this.costs.map(() => 1);
  }

  takeWorst(): Window {
    const { costs, priorities } = this;
    let worst = 0;
    for (let cell = 1; cell < costs.length; cell++)
      if (costs[cell] * priorities[cell] > costs[worst] * priorities[worst]) worst = cell;
    priorities[worst] *= 0.7;
    return this.windowOf(worst);
  }

  update({ left, top, width, height }: Window): void {
    const { size, tile } = this.work;
    const cells = new Set<number>();
    for (let y = -1; y < height; y++) {
      for (let x = -1; x < width; x++) {
        const pixel = pixelAt(size, left + x, top + y, tile);
        const column = pixel % size.width;
        const row = Math.floor(pixel / size.width);
        if (pixel >= 0 && (x <= 0 || column % CELL === 0) && (y <= 0 || row % CELL === 0))
          cells.add(Math.floor(row / CELL) * this.columns + Math.floor(column / CELL));
      }
    }
    for (const cell of cells) this.costs[cell] = this.work.seamCost(this.windowOf(cell));
  }

  private windowOf(cell: number): Window {
    const left = (cell % this.columns) * CELL;
    const top = Math.floor(cell / this.columns) * CELL;
    return {
      left,
      top,
      width: Math.min(CELL, this.work.size.width - left),
      height: Math.min(CELL, this.work.size.height - top),
    };
  }
}
