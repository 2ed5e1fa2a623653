import type { Bitmap, Size } from '../image/bitmap.ts';
import type { Arena } from '../kernels/arena.ts';
import { kernels } from '../kernels/pool.ts';

/**
 * Brightness, then two colour axes. It is a rotation, so distances stay; but brightness alone rules out most places.
 */
const AXES = [
  [1, 1, 1],
  [1, 0, -1],
  [1, -2, 1],
].map((axis) => axis.map((value) => value / Math.hypot(...axis)));

export function toPlanes({ width, height, data }: Bitmap): Float32Array[] {
  return AXES.map(([r, g, b]) =>
    new Float32Array(width * height).map((_, i) => r * data[3 * i] + g * data[3 * i + 1] + b * data[3 * i + 2]),
  );
}

export function fromPlanes(planes: Float32Array[], { width, height }: Size): Bitmap {
  const data = new Float32Array(width * height * 3);
  for (let pixel = 0; pixel < width * height; pixel++) {
    for (let c = 0; c < 3; c++)
      data[3 * pixel + c] =
        AXES[0][c] * planes[0][pixel] + AXES[1][c] * planes[1][pixel] + AXES[2][c] * planes[2][pixel];
  }
  return { width, height, data };
}

export interface Matches {
  positions: number[];
  /** The weighted squared error of each, with its penalty. */
  errors: number[];
  /** The least of them; Infinity if there is none. */
  error: number;
}

const POSITIONS_PER_TASK = 4096;
/** Positions within this many pixels of an excluded one are excluded too. */
const NEAR = 2;
/** Above every finite error. */
const UNBOUNDED = 1e30;

/** Exact search of an exemplar's planes for a neighbourhood given tap by tap, most discriminative first. */
export class NeighbourSearch {
  private taps = 0;
  private readonly area: number;
  /** First a plane of penalties, infinite where no neighbourhood may be centred, then the exemplar's planes. */
  private readonly planes: Float32Array;
  private readonly tapFloats: Float32Array;
  private readonly tapWords: Int32Array;
  private readonly foundWords: Int32Array;
  private readonly foundFloats: Float32Array;
  private readonly span: number;
  private readonly count: number;

  constructor(
    planes: Float32Array[],
    private readonly size: Size,
    private readonly usable: Int32Array,
    maxTaps: number,
    arena: Arena,
  ) {
    const area = (this.area = size.width * size.height);
    this.planes = arena.floats((planes.length + 1) * area + 16).fill(Infinity, 0, area);
    for (const position of usable) this.planes[position] = 0;
    planes.forEach((plane, i) => this.planes.set(plane, (i + 1) * area));
    this.count = usable[usable.length - 1] - usable[0] + 1;
    this.span = 16 * Math.ceil(this.count / 16 / (2 * Math.ceil(this.count / 2 / POSITIONS_PER_TASK)));
    this.tapWords = arena.integers(3 * (maxTaps + 1));
    this.foundWords = arena.integers(2 * (this.span + 1) * Math.ceil(this.count / this.span));
    this.tapFloats = new Float32Array(this.tapWords.buffer, this.tapWords.byteOffset, this.tapWords.length);
    this.foundFloats = new Float32Array(this.foundWords.buffer, this.foundWords.byteOffset, this.foundWords.length);
  }

  addTap(plane: number, dx: number, dy: number, value: number, weight: number): void {
    const at = 3 * this.taps++;
    this.tapWords[at] = ((plane + 1) * this.area + dy * this.size.width + dx) * 4;
    this.tapFloats[at + 1] = value;
    this.tapFloats[at + 2] = weight;
  }

  clearTaps(): void {
    this.taps = 0;
  }

  /** The weighted sum of squares of the values that are looked for. */
  energy(): number {
    let sum = 0;
    for (let at = 0; at < 3 * this.taps; at += 3) sum += this.tapFloats[at + 2] * this.tapFloats[at + 1] ** 2;
    return sum;
  }

  /** Adds to the error of a position from now on. */
  addPenalty(position: number, penalty: number): void {
    this.planes[position] += penalty;
  }

  clearPenalties(): void {
    for (const position of this.usable) this.planes[position] = 0;
  }

  isUsable(position: number): boolean {
    return position >= 0 && position < this.area && this.planes[position] < Infinity;
  }

  /** Calls `search` with the positions near the `excluded` ones barred. */
  excluding<T>(excluded: number[], search: () => T): T {
    if (excluded.length === 0) return search();
    const { planes } = this;
    const closed = new Map<number, number>();
    for (const centre of excluded) {
      for (let v = -NEAR; v <= NEAR; v++) {
        for (let at = centre + v * this.size.width - NEAR, end = at + 2 * NEAR; at <= end; at++) {
          if (!this.isUsable(at)) continue;
          closed.set(at, planes[at]);
          planes[at] = Infinity;
        }
      }
    }
    const found = search();
    for (const [at, penalty] of closed) planes[at] = penalty;
    return found;
  }

  /** The sum stops once it is above `limit`. */
  errorAt(position: number, limit = UNBOUNDED): number {
    const { planes, tapWords, tapFloats } = this;
    let error = position >= 0 && position < this.area ? planes[position] : Infinity;
    for (let at = 0; at < 3 * this.taps && error <= limit; at += 3)
      error += tapFloats[at + 2] * (planes[position + (tapWords[at] >> 2)] - tapFloats[at + 1]) ** 2;
    return error;
  }

  /**
   * The positions within `tolerance` of the best, if that is below `bound`. `hints` are likely matches, which tighten
   * the bound.
   */
  nearBest(tolerance: number, hints: number[], bound = UNBOUNDED): Matches {
    for (const hint of hints) {
      bound = Math.min(bound, this.errorAt(hint, bound));
      // Nothing beats a perfect match, and on flat colour nothing could be ruled out early.
      if (bound === 0) return { positions: [hint], errors: [0], error: 0 };
    }
    // The kernel rounds more than `errorAt` does.
    return this.scan(bound * (1 + tolerance) * 1.001, 1 + tolerance);
  }

  /** Every position whose error is at most `limit`. */
  within(limit = UNBOUNDED): Matches {
    // The kernel lowers its limit to a multiple of each error. This tap adds about 1e-12, so that no error is 0.
    this.addTap(0, 0, 0, 1e3, 1e-18);
    const found = this.scan(limit + 1e-11, UNBOUNDED);
    this.taps--;
    return found;
  }

  private scan(limit: number, factor: number): Matches {
    const { foundWords, foundFloats, span, count } = this;
    const tasks = Math.ceil(count / span);
    kernels().run(
      'scanNeighbourhoods',
      { tasks, scratch: 64 },
      this.planes.byteOffset,
      this.tapWords.byteOffset,
      this.taps,
      this.usable[0],
      count,
      span,
      limit,
      factor,
      foundWords.byteOffset,
    );
    const entries: number[] = [];
    let error = Infinity;
    for (let task = 0, list = 0; task < tasks; task++, list += 2 * (span + 1)) {
      for (let at = list + 2; at <= list + 2 * foundWords[list]; at += 2) {
        entries.push(at);
        error = Math.min(error, foundFloats[at + 1]);
      }
    }
    const most = Math.fround(error * Math.fround(factor));
    const kept = entries.filter((at) => foundFloats[at + 1] <= most);
    return { positions: kept.map((at) => foundWords[at]), errors: kept.map((at) => foundFloats[at + 1]), error };
  }
}
