import { InputError } from '../errors.ts';
import type { Bitmap } from '../image/bitmap.ts';
import type { Random } from '../random.ts';
import { minimumPath } from './minimum-path.ts';
import { PatchSearch } from './patch-search.ts';
import { type Band, layOutBands } from './quilt-layout.ts';

export interface QuiltOptions {
  width: number;
  height: number;
  block: number;
  /** As a share of the block. */
  overlap: number;
  /** Blocks whose error is within this share above the least are equally likely. */
  tolerance: number;
  tile: boolean;
}

interface Point {
  x: number;
  y: number;
}

export const LEAST_BLOCK = 4;
/** A block this near to simply continuing a neighbour counts as doing so. */
const CONTINUATION = 2;

/** Image quilting (Efros and Freeman 2001), one block at a time. */
export class Quilt {
  readonly output: Bitmap;
  readonly blocks: number;
  /** The block size in use: smaller than asked for when the exemplar would leave too little choice. */
  readonly block: number;
  private readonly rows: Band[];
  private readonly columns: Band[];
  private readonly search: PatchSearch;
  /** For each placed block, its corner in the exemplar. */
  private readonly sources: Point[] = [];

  constructor(
    private readonly exemplar: Bitmap,
    private readonly options: QuiltOptions,
    private readonly random: Random,
  ) {
    const { width, height, tile } = options;
    this.block = Math.min(options.block, Math.floor(Math.min(exemplar.width, exemplar.height) / 2));
    if (this.block < LEAST_BLOCK) {
      throw new InputError(
        `Quilting needs an exemplar of at least ${2 * LEAST_BLOCK} px a side, and this one is ${exemplar.width}×${exemplar.height}.`,
      );
    }
    const overlap = Math.max(1, Math.round(this.block * options.overlap));
    [this.rows, this.columns] = [height, width].map((size) => layOutBands(size, this.block, overlap, tile));
    this.blocks = this.rows.length * this.columns.length;
    this.output = { width, height, data: new Float32Array(width * height * 3) };
    this.search = new PatchSearch(exemplar);
  }

  get placed(): number {
    return this.sources.length;
  }

  placeBlock(): void {
    const row = this.rows[Math.floor(this.placed / this.columns.length)];
    const column = this.columns[this.placed % this.columns.length];
    const { output, exemplar } = this;
    const [width, height] = [column.length, row.length];
    const outputAt = (x: number, y: number): number =>
      (((row.start + y) % output.height) * output.width + ((column.start + x) % output.width)) * 3;

    const old: Bitmap = { width, height, data: new Float32Array(width * height * 3) };
    const known = new Uint8Array(width * height);
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        if (y >= row.before && y < height - row.after && x >= column.before && x < width - column.after) continue;
        known[y * width + x] = 1;
        for (let c = 0, at = outputAt(x, y); c < 3; c++) old.data[(y * width + x) * 3 + c] = output.data[at + c];
      }
    }

    const source = this.choose(old, known);
    const exemplarAt = (x: number, y: number): number => ((source.y + y) * exemplar.width + source.x + x) * 3;
    const error = (x: number, y: number): number => {
      let sum = 0;
      for (let c = 0, at = exemplarAt(x, y); c < 3; c++)
        sum += (exemplar.data[at + c] - old.data[(y * width + x) * 3 + c]) ** 2;
      return sum;
    };
    // Each cut says how many pixels, counted from its edge of the block, keep the old picture.
    const cut = (length: number, breadth: number, cost: (along: number, across: number) => number): Int32Array =>
      breadth > 0 ? minimumPath(length, breadth, cost) : new Int32Array(length);
    const left = cut(height, column.before, (y, x) => error(x, y));
    const right = cut(height, column.after, (y, x) => error(width - 1 - x, y));
    const top = cut(width, row.before, (x, y) => error(x, y));
    const bottom = cut(width, row.after, (x, y) => error(x, height - 1 - y));
    for (let y = 0; y < height; y++) {
      for (let x = left[y]; x < width - right[y]; x++) {
        if (y < top[x] || y >= height - bottom[x]) continue;
        for (let c = 0, to = outputAt(x, y), from = exemplarAt(x, y); c < 3; c++)
          output.data[to + c] = exemplar.data[from + c];
      }
    }
    this.sources.push(source);
  }

  dispose(): void {
    this.search.dispose();
  }

  /** The corners that would only carry on the blocks to the left and above. */
  private continuations(): Point[] {
    const { placed, rows, columns, sources } = this;
    const [row, column] = [Math.floor(placed / columns.length), placed % columns.length];
    const points: Point[] = [];
    if (column > 0)
      points.push({
        x: sources[placed - 1].x + columns[column].start - columns[column - 1].start,
        y: sources[placed - 1].y,
      });
    if (row > 0)
      points.push({
        x: sources[placed - columns.length].x,
        y: sources[placed - columns.length].y + rows[row].start - rows[row - 1].start,
      });
    return points;
  }

  private choose(old: Bitmap, known: Uint8Array): Point {
    const across = this.exemplar.width - old.width + 1;
    const down = this.exemplar.height - old.height + 1;
    if (this.placed === 0) return { x: this.random.below(across), y: this.random.below(down) };
    const errors = this.search.errors(old, known);
    const { stride } = this.search;
    // A continuation has no error and would always win, so the quilt would be the exemplar again, shifted.
    const margin = Math.min(CONTINUATION, (Math.min(across, down) - 2) >> 2);
    for (const { x, y } of this.continuations()) {
      for (let v = Math.max(0, y - margin); v <= y + margin; v++) {
        errors.fill(Infinity, v * stride + Math.max(0, x - margin), v * stride + Math.min(stride, x + margin + 1));
      }
    }
    let least = Infinity;
    for (let y = 0; y < down; y++) for (let x = 0; x < across; x++) least = Math.min(least, errors[y * stride + x]);
    // The constant absorbs the FFT's rounding, so that perfect matches tie.
    const limit = Math.max(0, least) * (1 + this.options.tolerance) + 1e-6 * known.length;
    const good: number[] = [];
    for (let y = 0; y < down; y++)
      for (let x = 0; x < across; x++) if (errors[y * stride + x] <= limit) good.push(y * stride + x);
    if (good.length === 0) throw new InputError('The exemplar holds values that are not finite numbers.');
    const chosen = good[this.random.below(good.length)];
    return { x: chosen % stride, y: Math.floor(chosen / stride) };
  }
}
