// Image quilting and texture transfer (Efros and Freeman 2001), and patch sampling (Liang and others, 2001).
import { InputError } from '../errors.ts';
import { type Bitmap, cropBitmap, type Size } from '../image/bitmap.ts';
import type { Arena } from '../kernels/arena.ts';
import type { Random } from '../random.ts';
import type { Tiling } from '../values.ts';
import type { ClearPlaces } from './clear-places.ts';
import { excludeAround, type Grid, leastOf, PatchSearch, placesUpTo } from './patch-search.ts';
import { cutWeights, featherWeights } from './quilt-joins.ts';
import { type Band, layOutGrid } from './quilt-layout.ts';
import { type Copy, copyFrom, assertMinimumSide, type Work, wrapped } from './work.ts';

export interface QuiltOptions extends Size {
  block: number;
  /** As a fraction of the block. */
  overlap: number;
  selection: 'tolerance' | 'threshold';
  /** Blocks whose error is within this fraction above the least are equally likely. */
  tolerance: number;
  /** Or those whose RMS error is below this fraction of the RMS of what they overlap. */
  threshold: number;
  join: 'cut' | 'feather';
  tile: Tiling;
  /** Where blocks may be taken from, if not from everywhere. There must be at least one valid position. */
  places?: ClearPlaces;
}

/** Blurred brightness, as grey pictures: the exemplar's, and what the result should have. */
export interface Guide {
  source: Bitmap;
  target: Bitmap;
  passes: number;
  /** 0 ignores the target; at 1 the first pass follows it alone. */
  fidelity: number;
}

interface Point {
  x: number;
  y: number;
}

export const LEAST_BLOCK = 4;

/** Smaller than asked for when the exemplar would leave too little choice. */
export function fittingBlock(wanted: number, { width, height }: Size): number {
  return Math.min(wanted, Math.min(width, height) >> 1);
}

class Quilt {
  readonly output: Bitmap;
  readonly field: Int32Array;
  /** For one block. Thousands of fresh arrays would cost as much as the searches. */
  private readonly buffer: Float32Array;
  private readonly weights: Float32Array;
  private readonly search: PatchSearch;
  private readonly guideSearch: PatchSearch | undefined;

  constructor(
    private readonly exemplar: Bitmap,
    private readonly options: QuiltOptions,
    private readonly guide: Guide | undefined,
    private readonly random: Random,
    arena: Arena,
  ) {
    const { width, height } = options;
    this.output = { width, height, data: new Float32Array(width * height * 3).fill(0.5) };
    this.field = new Int32Array(width * height);
    this.buffer = new Float32Array(exemplar.width * exemplar.height * 3);
    this.weights = new Float32Array(exemplar.width * exemplar.height);
    this.search = new PatchSearch(exemplar, arena);
    this.guideSearch = guide && new PatchSearch(guide.source, arena);
  }

  /**
   * `alpha` weights the overlap error, and after the first pass the previous result, against the guide. Returns the
   * block's source corner.
   */
  place(row: Band, column: Band, continuations: Point[], alpha: number, repeated: boolean): Point {
    const { output, exemplar } = this;
    const window = { left: column.start, top: row.start, width: column.length, height: row.length };
    const { width, height } = window;
    const old = cropBitmap(output, window, this.buffer);
    const weights = this.weights.subarray(0, width * height).fill(repeated ? 2 * alpha : alpha);
    for (let y = row.before; y < height - row.after; y++)
      weights.fill(repeated ? alpha : 0, y * width + column.before, (y + 1) * width - column.after);

    const errors = this.search.errors(old, weights);
    const guided =
      this.guide &&
      this.guideSearch?.errors(cropBitmap(this.guide.target, window), new Float32Array(weights.length).fill(1 - alpha));
    if (guided) for (let i = 0; i < errors.down * errors.stride; i++) errors.costs[i] += guided.costs[i];
    const source = this.choose(errors, old, weights, continuations);

    const blend =
      this.options.join === 'cut' ? cutWeights(old, exemplar, source, row, column) : featherWeights(row, column);
    for (let y = 0; y < height; y++)
      this.pasteRow(
        blend.subarray(y * width, (y + 1) * width),
        (source.y + y) * exemplar.width + source.x,
        column.start,
        (row.start + y) % output.height,
      );
    return source;
  }

  private pasteRow(blend: Float32Array, from: number, left: number, y: number): void {
    const { data, width } = this.output;
    const { data: source } = this.exemplar;
    const field = this.field;
    for (let x = 0; x < blend.length; x++, from++) {
      const weight = blend[x];
      if (weight === 0) continue;
      const pixel = y * width + wrapped(left + x, width);
      if (weight >= 0.5) field[pixel] = from;
      for (let at = 3 * pixel, c = 3 * from; at < 3 * pixel + 3; at++, c++)
        data[at] = weight === 1 ? source[c] : data[at] + weight * (source[c] - data[at]);
    }
  }

  private choose(errors: Grid, old: Bitmap, weights: Float32Array, continuations: Point[]): Point {
    const { selection, tolerance, threshold } = this.options;
    const { stride } = errors;
    // A continuation has no error and would always win, so the quilt would be the exemplar again, shifted.
    for (const { x, y } of continuations) excludeAround(errors, x, y);
    this.options.places?.restrict(errors, old);
    const least = leastOf(errors);
    const allowed =
      selection === 'tolerance'
        ? least * (1 + tolerance)
        : threshold ** 2 * old.data.reduce((sum, value, i) => sum + weights[Math.floor(i / 3)] * value * value, 0);
    // The constant absorbs the FFT's rounding, so that perfect matches tie.
    const limit = Math.max(0, least, allowed) + 1e-6 * weights.length;
    const good = placesUpTo(errors, limit);
    if (good.length === 0) throw new InputError('The exemplar holds values that are not finite numbers.');
    const chosen = good[this.random.below(good.length)];
    return { x: chosen % stride, y: Math.floor(chosen / stride) };
  }
}

export function* quilt(
  exemplar: Bitmap,
  options: QuiltOptions,
  guide: Guide | undefined,
  random: Random,
  arena: Arena,
): Work<Copy> {
  assertMinimumSide('Quilting needs an exemplar', exemplar, 2 * LEAST_BLOCK);
  const count = guide?.passes ?? 1;
  const passes = Array.from({ length: count }, (_, pass) => {
    const block = Math.max(LEAST_BLOCK, Math.round(fittingBlock(options.block, exemplar) * (2 / 3) ** pass));
    const overlap = Math.max(1, Math.round(block * options.overlap));
    return layOutGrid(options, block, overlap, options.tile);
  });
  const work = new Quilt(exemplar, options, guide, random, arena);
  const total = passes.reduce((sum, [rows, columns]) => sum + rows.length * columns.length, 0);
  let done = 0;
  for (const [pass, [rows, columns]] of passes.entries()) {
    const rising = count > 1 ? 0.1 + (0.8 * pass) / (count - 1) : 0.5;
    // The odds of the guide are scaled, so that a fidelity of a half gives the paper's schedule.
    const alpha = guide
      ? (rising * (1 - guide.fidelity)) / (rising * (1 - guide.fidelity) + (1 - rising) * guide.fidelity)
      : 1;
    const above: Point[] = [];
    for (const [y, row] of rows.entries()) {
      for (const [x, column] of columns.entries()) {
        yield { done: done++, total, picture: () => work.output };
        const continuations: Point[] = [];
        if (x > 0) continuations.push({ x: above[x - 1].x + column.start - columns[x - 1].start, y: above[x - 1].y });
        if (y > 0) continuations.push({ x: above[x].x, y: above[x].y + row.start - rows[y - 1].start });
        above[x] = work.place(row, column, guide ? [] : continuations, alpha, pass > 0);
      }
    }
  }
  return copyFrom(exemplar, work.output, work.field);
}
