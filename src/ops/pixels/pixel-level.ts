// One level of a pixel-by-pixel run: the exemplar's planes, the picture being made, and what a pixel's window holds.
import type { PixelMethod } from '../copying/method.ts';
import { type Bitmap, type Size, varianceOfBitmap } from '../image/bitmap.ts';
import type { Arena } from '../kernels/arena.ts';
import { pixelAt, wrapped } from '../patches/work.ts';
import type { Random } from '../random.ts';
import type { Tiling } from '../values.ts';
import { fromPlanes, NeighbourSearch, toPlanes } from './neighbour-search.ts';
import { type Offset, PixelCanvas, type Taps, windowOffsets } from './pixel-canvas.ts';

/** The pictures of one level. */
export interface LevelPlan {
  /** Each level halves the pictures. The finest is 0. */
  level: number;
  /** Of the result. */
  size: Size;
  exemplar: Bitmap;
  features: Bitmap[];
  guide?: { source: Bitmap; target: Bitmap };
  hole?: Uint8Array;
  /** Where a window may be centred. */
  usable: Int32Array;
}

const CENTRE: Offset = { dx: 0, dy: 0, weight: 1 };
const PARENT = [CENTRE, ...windowOffsets(3, Infinity)];
/** The penalty for one extra even share of use at evenness 1, per neighbour, as a fraction of the variance. */
const USAGE_PENALTY = 0.2;
const ENLARGED_REACH = 4;
/** A Gaussian window is this many standard deviations wide. */
const WINDOW_SIGMAS = 6.4;

export function totalWeight(offsets: Offset[]): number {
  return offsets.reduce((sum, { weight }) => sum + weight, 0);
}

/** A coarser level's plane at a finer one's size, so that a parent's neighbour lies two pixels away. */
function doubled(plane: Float32Array, from: Size, { width, height }: Size): Float32Array {
  return new Float32Array(width * height).map(
    (_, i) => plane[(Math.floor(i / width) >> 1) * from.width + ((i % width) >> 1)],
  );
}

export class PixelLevel {
  /** Colour and features; then the same of the parent level, if that is compared; then any guide. */
  readonly planes: Float32Array[];
  readonly search: NeighbourSearch;
  readonly canvas: PixelCanvas;
  readonly whole: Offset[];
  /** The window of the first pass: the whole one, or its causal half. */
  readonly first: Offset[];
  readonly variance: number;
  /** Unless the picture starts empty, the place that each pixel has its first value from. */
  start: Int32Array | undefined;
  /** The level whose pieces, enlarged, this one starts from. */
  readonly enlarges: PixelLevel | undefined;
  private readonly parent: PixelCanvas | undefined;
  private readonly planeWeights: number[];
  private readonly guide: { target: Float32Array; offsets: Offset[]; weight: number } | undefined;
  private readonly uses: Uint32Array;
  private readonly fairUse: number;
  private readonly penalty: number;

  constructor(
    readonly plan: LevelPlan,
    { neighbourhood, cost, choice }: PixelMethod,
    tile: Tiling,
    coarser: PixelLevel | undefined,
    arena: Arena,
  ) {
    const { level, size, exemplar, features, guide, usable, hole } = plan;
    const causal = neighbourhood.shape === 'causal';
    const side = neighbourhood.size;
    this.whole = windowOffsets(side, neighbourhood.weights === 'gaussian' ? side / WINDOW_SIGMAS : Infinity);
    this.first = causal ? this.whole.filter(({ dx, dy }) => dy < 0 || (dy === 0 && dx < 0)) : this.whole;
    const own = [exemplar, ...features].flatMap(toPlanes);
    const fidelity = cost.guide?.fidelity ?? 0;
    this.planeWeights = own.map((_, plane) => (1 - fidelity) * (plane < 3 ? cost.colour : 1));
    this.planes = [...own];
    if (coarser && neighbourhood.parent) {
      this.parent = coarser.canvas;
      this.planes.push(...own.map((_, plane) => doubled(coarser.planes[plane], coarser.plan.exemplar, exemplar)));
    }
    if (guide && fidelity > 0) {
      this.guide = { target: toPlanes(guide.target)[0], offsets: [CENTRE, ...this.whole], weight: fidelity };
      this.planes.push(toPlanes(guide.source)[0]);
    }
    const taps = (own.length + 1) * (this.whole.length + PARENT.length);
    this.search = new NeighbourSearch(this.planes, exemplar, usable, taps, arena);
    // Wei and Levoy start each level from noise, and see the coarser one only as the parent.
    this.enlarges = causal && neighbourhood.parent && neighbourhood.passes === 0 ? undefined : coarser;
    const scaled = causal || level > 0 ? Math.max(side, neighbourhood.reach / 2 ** level) : neighbourhood.reach;
    // Enlarged pieces already end where the coarser level's did. Other ends would cut through its shapes.
    const reach = this.enlarges ? ENLARGED_REACH * scaled : scaled;
    // A causal window reads across the borders, so that it always has the same shape. Around a hole only a tree needs that.
    const wraps = causal && (!hole || choice.search === 'tree');
    this.canvas = new PixelCanvas(size, exemplar.width, wraps || tile, reach, own.length);
    this.variance = varianceOfBitmap(exemplar);
    this.uses = new Uint32Array(exemplar.width * exemplar.height);
    this.fairUse = this.canvas.field.length / usable.length;
    this.penalty = (cost.evenness * USAGE_PENALTY * this.variance * totalWeight(this.first)) / this.fairUse;
    hole?.forEach((missing, pixel) => {
      if (missing) return;
      this.canvas.field[pixel] = pixel;
      this.setValue(pixel, pixel);
    });
  }

  /** Whether the pixel is one to be made. */
  isOpen(pixel: number): boolean {
    return this.plan.hole?.[pixel] !== 0;
  }

  /** Gives the open pixels first values: the enlarged pieces of a coarser level, or without one, random pixels. */
  begin(random: Random): void {
    const coarser = this.enlarges;
    const { size, exemplar, usable } = this.plan;
    this.start = this.canvas.field.map((_, pixel) => {
      if (!this.isOpen(pixel)) return pixel;
      const x = pixel % size.width;
      const y = Math.floor(pixel / size.width);
      let from = -1;
      if (coarser) {
        const source = coarser.canvas.field[(y >> 1) * coarser.plan.size.width + (x >> 1)];
        const { width } = coarser.plan.exemplar;
        from = (2 * Math.floor(source / width) + (y & 1)) * exemplar.width + 2 * (source % width) + (x & 1);
      }
      if (!this.search.isUsable(from)) from = usable[random.below(usable.length)];
      this.setValue(pixel, from);
      return from;
    });
  }

  /** Makes `pixel` current. Returns the weight of the part of its window that has values. */
  visit(pixel: number, offsets: Offset[]): number {
    return this.canvas.visit(pixel, offsets, this.start !== undefined);
  }

  /** Lists what the window of `pixel`, which must be current, is to be compared with. */
  describe(pixel: number, taps: Taps): void {
    const { canvas, parent, planeWeights, guide } = this;
    const { size } = canvas;
    const x = pixel % size.width;
    const y = Math.floor(pixel / size.width);
    if (guide) {
      for (const { dx, dy, weight } of guide.offsets) {
        const other = pixelAt(size, x + dx, y + dy, canvas.tile);
        if (other >= 0) taps.addTap(this.planes.length - 1, dx, dy, guide.target[other], guide.weight * weight);
      }
    }
    for (let plane = 0; plane < planeWeights.length; plane++) {
      if (planeWeights[plane] === 0) continue;
      canvas.addTaps(taps, plane, planeWeights[plane]);
      if (!parent) continue;
      const { width, height } = parent.size;
      for (const { dx, dy } of PARENT) {
        const other =
          parent.tile === true
            ? wrapped((y >> 1) + dy, height) * width + wrapped((x >> 1) + dx, width)
            : pixelAt(parent.size, (x >> 1) + dx, (y >> 1) + dy, parent.tile);
        if (other < 0) continue;
        taps.addTap(planeWeights.length + plane, 2 * dx, 2 * dy, parent.planes[plane][other], planeWeights[plane]);
      }
    }
  }

  /** What an error is divided by to give a mean squared difference, where the known part of the window weighs this. */
  normaliser(known: number): number {
    const planes = this.planeWeights.reduce((sum, weight) => sum + weight, 0);
    const guide = this.guide ? 3 * this.guide.weight * totalWeight(this.guide.offsets) : 0;
    return planes * (known + (this.parent ? PARENT.length : 0)) + guide || 1;
  }

  /** A place costs more each time that it is used beyond its even share of the `made` pixels. */
  countUse(position: number, made: number): void {
    if (this.penalty > 0 && ++this.uses[position] > (this.fairUse * made) / this.canvas.field.length)
      this.search.addPenalty(position, this.penalty);
  }

  forgetUses(): void {
    this.uses.fill(0);
    this.search.clearPenalties();
  }

  /** Empty pixels are mid-grey. */
  picture(): Bitmap {
    const picture = fromPlanes(this.canvas.planes, this.canvas.size);
    if (!this.start) this.canvas.field.forEach((from, at) => from < 0 && picture.data.fill(0.5, 3 * at, 3 * at + 3));
    return picture;
  }

  private setValue(pixel: number, position: number): void {
    this.canvas.planes.forEach((plane, c) => (plane[pixel] = this.planes[c][position]));
  }
}
