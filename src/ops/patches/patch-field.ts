// The nearest patch of a source for each patch of a target, by PatchMatch (Barnes and others, 2009).
import type { Size } from '../image/bitmap.ts';
import type { Arena } from '../kernels/arena.ts';
import { kernels } from '../kernels/pool.ts';
import type { Random } from '../random.ts';
import { tilesAlong, type Tiling } from '../values.ts';
import { SummedArea } from './summed-area.ts';
import { wrapBits } from './work.ts';

export interface FieldOptions {
  target: Size;
  source: Size;
  /** SIMD vectors (4 floats) per pixel. */
  vectors: number;
  radius: number;
  tile: Tiling;
  /**
   * Added to a patch's summed squared error where the source has had its even share of use (Kaspar and others, 2015).
   */
  usagePenalty?: number;
}

const BAND_ROWS = 16;
/** With a usage penalty, the maximum number of bands. Each counts usage separately, so they run in parallel. */
const MAX_USAGE_BANDS = 16;
/** The fraction of the pixels that centre a patch. */
const CENTRE_DENSITY = 1 / 4;

/** Patches are matched at every other pixel, which overlaps enough and is four times quicker. */
function centresOf(side: number, radius: number, tile: boolean): number[] {
  const first = tile ? 0 : radius;
  const last = side - 1 - first;
  return Array.from({ length: last - first + 1 }, (_, i) => first + i).filter(
    (place) => (place - first) % 2 === 0 || (!tile && place === last),
  );
}

/** The places where a patch lies wholly inside a picture and outside its hole. */
export function usableCentres({ width, height }: Size, radius: number, hole?: ArrayLike<number>): Int32Array {
  const holes = hole && new SummedArea(hole, width, height);
  const usable = new Int32Array(width * height);
  let count = 0;
  for (let y = radius; y < height - radius; y++) {
    for (let x = radius; x < width - radius; x++)
      if (!holes?.sum(x - radius, y - radius, 2 * radius + 1, 2 * radius + 1)) usable[count++] = y * width + x;
  }
  return usable.subarray(0, count);
}

/** It works on arrays in kernel memory, given by address. */
export class PatchField {
  /** For each target pixel that centres a patch, the centre of its match; else −1. */
  matches: Int32Array;
  /** The squared error of each match. */
  readonly errors: Float32Array;
  /** For each source pixel, the penalty added to its match error. With a usage penalty, one plane per band. */
  readonly penalties: Float32Array;
  /** After a vote, the weight that each pixel had. Set one negative to keep that pixel as it is. */
  readonly totals: Float32Array;
  readonly centres: number[] = [];
  private spare: Int32Array;
  private readonly profile: Float32Array;
  private readonly bandRows: number;
  /** The penalty per pixel of overlap with another match. */
  private readonly overlapPenalty: number;
  private direction = 1;

  constructor(
    readonly options: FieldOptions,
    readonly usable: Int32Array,
    private readonly random: Random,
    arena: Arena,
    wanted: (x: number, y: number) => boolean = () => true,
  ) {
    const { target, source, radius, tile, usagePenalty = 0 } = options;
    const area = target.width * target.height;
    this.matches = arena.integers(area).fill(-1);
    this.spare = arena.integers(area);
    this.errors = arena.floats(area);
    this.totals = arena.floats(area);
    this.profile = arena.floats(2 * radius + 1);
    // A band is at least as large as the usable source, so that it has room for all of it.
    const bands =
      usagePenalty > 0
        ? Math.max(
            1,
            Math.min(MAX_USAGE_BANDS, Math.floor(area / Math.max(usable.length, (source.width * source.height) / 2))),
          )
        : 1;
    this.bandRows = usagePenalty > 0 ? Math.ceil(target.height / bands) : BAND_ROWS;
    // Copying a region once is never more than fair, however large the source is.
    const fairOverlap = (2 * radius + 1) ** 4 * CENTRE_DENSITY * Math.max(1, area / bands / usable.length);
    this.overlapPenalty = usagePenalty / fairOverlap;
    this.penalties = arena.floats(bands * source.width * source.height).fill(Infinity);
    for (let plane = 0; plane < this.penalties.length; plane += source.width * source.height)
      for (const centre of usable) this.penalties[plane + centre] = 0;
    const columns = centresOf(target.width, radius, tilesAlong(tile, 'x'));
    for (const y of centresOf(target.height, radius, tilesAlong(tile, 'y')))
      for (const x of columns) if (wanted(x, y)) this.centres.push(y * target.width + x);
    for (const centre of this.centres) this.matches[centre] = usable[random.below(usable.length)];
  }

  /** Call once, after the initial matches are set. Sweeps keep the counts up to date from then on. */
  countUsage(): void {
    const { target, source, radius } = this.options;
    if (this.overlapPenalty === 0) return;
    kernels().run(
      'countUsage',
      { tasks: Math.ceil(target.height / this.bandRows) },
      this.penalties.byteOffset,
      this.matches.byteOffset,
      target.width,
      target.height,
      source.width,
      source.height,
      radius,
      this.bandRows,
      this.overlapPenalty,
    );
  }

  addPenalty(centre: number, amount: number): void {
    const { width, height } = this.options.source;
    for (let at = centre; at < this.penalties.length; at += width * height) this.penalties[at] += amount;
  }

  /** One PatchMatch iteration. `reach` is the initial radius of the random search. */
  sweep(target: number, source: number, reach: number): void {
    const { target: size, source: from, vectors, radius, tile } = this.options;
    const work = { tasks: Math.ceil(size.height / this.bandRows), scratch: (2 * radius + 1) ** 2 * vectors * 16 };
    kernels().run(
      'matchPatches',
      work,
      target,
      source,
      this.penalties.byteOffset,
      this.matches.byteOffset,
      this.spare.byteOffset,
      this.errors.byteOffset,
      size.width,
      size.height,
      wrapBits(tile),
      from.width,
      from.height,
      vectors,
      radius,
      this.direction,
      reach,
      this.random.below(2 ** 31),
      this.bandRows,
      this.overlapPenalty,
    );
    [this.matches, this.spare] = [this.spare, this.matches];
    this.direction = -this.direction;
  }

  /** Sets the target to the mean of the matched patches, weighted by a Gaussian of `sigma` about each centre. */
  vote(target: number, source: number, sigma = Infinity): void {
    const { target: size, source: from, vectors, radius, tile } = this.options;
    this.profile.set(this.profile.map((_, i) => 1e-6 + Math.exp(-(((i - radius) / sigma) ** 2) / 2)));
    kernels().run(
      'vote',
      { tasks: size.height },
      target,
      source,
      this.matches.byteOffset,
      this.profile.byteOffset,
      this.totals.byteOffset,
      size.width,
      size.height,
      wrapBits(tile),
      from.width,
      vectors,
      radius,
    );
  }

  totalError(): number {
    let total = 0;
    for (const centre of this.centres) total += this.errors[centre];
    return total;
  }
}
