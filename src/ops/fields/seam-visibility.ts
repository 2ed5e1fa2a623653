// Keeps how visible the seams of a reduced result are, by cells, and how often each place was worked on.
import type { Size } from '../image/bitmap.ts';
import { blurred, type Plane } from '../image/plane.ts';
import { pixelAt } from '../patches/work.ts';
import type { Window } from '../tensor/resample.ts';
import type { Tiling } from '../values.ts';

/** In pixels. */
const CELL = 4;
/** In cells: a seam that shows in neighbouring cells too counts more than a single spot. */
const POOLING_SIGMA = 0.7;

export interface SeamPlace {
  x: number;
  y: number;
  /** Lowered for each earlier attempt. */
  visibility: number;
  attempts: number;
}

export class SeamVisibility {
  private readonly cells: Plane;
  private readonly attempts: Uint8Array;

  constructor(
    private readonly size: Size,
    private readonly tile: Tiling,
    private readonly visibilityIn: (window: Window) => number,
  ) {
    const width = Math.ceil(size.width / CELL);
    const height = Math.ceil(size.height / CELL);
    this.cells = { width, height, data: new Float32Array(width * height) };
    this.attempts = new Uint8Array(width * height);
    for (let cell = 0; cell < width * height; cell++) this.measure(cell);
  }

  /** The worst place with fewer than `mostAttempts`. It and the cells around it count one attempt more. */
  takeWorst(mostAttempts: number): SeamPlace {
    const { data, width } = blurred(this.cells, POOLING_SIGMA);
    let worst = 0;
    let visibility = 0;
    for (let cell = 0; cell < data.length; cell++) {
      const lowered = data[cell] / (1 + this.attempts[cell] / 2);
      if (lowered <= visibility || this.attempts[cell] >= mostAttempts) continue;
      worst = cell;
      visibility = lowered;
    }
    const left = (worst % width) * CELL;
    const top = Math.floor(worst / width) * CELL;
    const attempts = this.attempts[worst];
    for (const cell of this.cellsAround({ left, top, width: CELL, height: CELL }))
      this.attempts[cell] = Math.max(this.attempts[cell], attempts + 1);
    return { x: left + CELL / 2, y: top + CELL / 2, visibility, attempts };
  }

  /** After the pixels of a window have changed. */
  update(window: Window): void {
    for (const cell of this.cellsAround(window)) this.measure(cell);
  }

  /** The cells that hold a pixel of a window or of its rim. */
  private cellsAround({ left, top, width, height }: Window): Set<number> {
    const { size, tile } = this;
    const columns = new Set<number>();
    const rows = new Set<number>();
    for (let x = left - 1; x <= left + width; x++) columns.add(Math.floor(pixelAt(size, x, 0, tile) / CELL));
    for (let y = top - 1; y <= top + height; y++) rows.add(Math.floor(pixelAt(size, 0, y, tile) / size.width / CELL));
    const cells = new Set<number>();
    for (const row of rows)
      for (const column of columns) if (row >= 0 && column >= 0) cells.add(row * this.cells.width + column);
    return cells;
  }

  private measure(cell: number): void {
    const left = (cell % this.cells.width) * CELL;
    const top = Math.floor(cell / this.cells.width) * CELL;
    const width = Math.min(CELL, this.size.width - left);
    const height = Math.min(CELL, this.size.height - top);
    this.cells.data[cell] = this.visibilityIn({ left, top, width, height });
  }
}
