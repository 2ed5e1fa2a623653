// A reduced result while it is made: which patch shows at each pixel, and what a further patch would do.
import { InputError } from '../errors.ts';
import type { Point } from '../geometry/homography.ts';
import type { Bitmap, Size } from '../image/bitmap.ts';
import { meanOf } from '../image/plane.ts';
import { Arena } from '../kernels/arena.ts';
import { Atlas } from '../patches/atlas.ts';
import { CHANGES, Patchwork, STAYS } from '../patches/patchwork.ts';
import { type Band } from '../patches/quilt-layout.ts';
import { pixelAt } from '../patches/work.ts';
import type { Random } from '../random.ts';
import type { Window } from '../tensor/resample.ts';
import { tilesAlong, type Tiling } from '../values.ts';
import { type Candidate, type Choice, type LatticeRule, PatchChooser, type Request } from './patch-choice.ts';
import type { PatchPlan } from './patch-plan.ts';
import type { ReducedSource } from './reduced-source.ts';
import { type Edged, pathCost, stripsOf, withEdges } from './seam-estimate.ts';
import { SourceUsage } from './source-usage.ts';

export interface LayoutOptions extends Size, PatchPlan {
  tile: Tiling;
}

/** A patch to try. With a label, it is a further part of that patch, and may reach past its source. */
export interface Offer {
  choice: Choice;
  label?: number;
  /** A part of the window, from its corner, that takes the patch whatever that costs. */
  forced?: Window;
}

/** The atlas indices that an offer would leave in its window, and by how much it would lower the seams' visibility. */
export interface Trial {
  offer: Offer;
  indices: Int32Array;
  gain: number;
}

/** How many earlier patches a new one is kept from repeating. */
const NEAR_PATCHES = 24;
/** Of the best matches, this many have their seams tried. */
const CANDIDATES = 16;
/** What the logarithm of a seam's cost counts beside the cost of the match. */
const SEAM_WEIGHT = 1.2;
/** What is added to the gradients that a seam's cost is divided by, against their mean. Less hides seams along edges more. */
const LEAST_GRADIENT = 0.4;

export class PatchCanvas {
  readonly labels: Int32Array;
  readonly choices: Choice[] = [];
  private readonly work: Patchwork;
  private readonly usage: SourceUsage;
  private readonly chooser: PatchChooser;
  private readonly edged: Edged[];
  /** Laid out as the atlas of the colours is. */
  private readonly features: Atlas;
  private readonly leastGradient: number;

  constructor(
    private readonly sources: ReducedSource[],
    rules: (LatticeRule | undefined)[],
    readonly options: LayoutOptions,
    random: Random,
    arena: Arena,
  ) {
    const { width, height, tile } = options;
    const atlasOf = (pictures: Bitmap[]): Atlas =>
      new Atlas(
        pictures.map(({ width, height, data }) => ({ width, height, data, orientation: 0 })),
        arena,
      );
    this.usage = new SourceUsage(sources);
    this.chooser = new PatchChooser(sources, rules, this.usage, random, arena);
    this.edged = sources.map((source) => withEdges(source, arena));
    this.leastGradient = LEAST_GRADIENT * meanOf({ data: this.edged[0].edges }) + 1e-3;
    this.work = new Patchwork(atlasOf(sources), { width, height }, tile, 'gradient', this.leastGradient);
    this.features = atlasOf(sources.map(({ features }) => features));
    this.labels = new Int32Array(width * height).fill(-1);
  }

  picture(): Bitmap {
    return this.work.atlas.paint(this.work.field, this.options);
  }

  /** The best patch for a place in the grid, by its match and by its seams. */
  choose(row: Band, column: Band): Choice | undefined {
    const request = this.requestFor({ left: column.start, top: row.start, width: column.length, height: row.length });
    const strips = stripsOf(row, column);
    const arena = new Arena();
    try {
      const shown = withEdges(request.shown, arena);
      const scored = this.chooser
        .candidates(request, strips.length > 0 ? CANDIDATES : 1)
        .map(({ choice, cost }): Candidate => {
          const seams = strips.reduce(
            (sum, strip) =>
              sum + pathCost(shown, this.edged[choice.source], choice.x, choice.y, strip, this.leastGradient),
            1e-3,
          );
          return { choice, cost: cost + SEAM_WEIGHT * Math.log(seams) };
        });
      return scored.sort((a, b) => a.cost - b.cost).at(0)?.choice;
    } finally {
      arena.dispose();
    }
  }

  /** A patch for the hole that an empty pixel is in, which may fill at least that pixel. */
  chooseToFill(pixel: number): Choice {
    const { width, overlap } = this.options;
    const x = pixel % width;
    const y = Math.floor(pixel / width);
    const hole = this.holeAround(x, y);
    for (let share = 1; ; share /= 2) {
      const [left, right] = [x - hole.left, hole.left + hole.width - 1 - x].map((gap) =>
        Math.floor(share * (gap + overlap.width)),
      );
      const [top, bottom] = [y - hole.top, hole.top + hole.height - 1 - y].map((gap) =>
        Math.floor(share * (gap + overlap.height)),
      );
      const window = { left: x - left, top: y - top, width: left + right + 1, height: top + bottom + 1 };
      const fits = window.width <= this.options.largest.width && window.height <= this.options.largest.height;
      const best = fits ? this.chooser.candidates(this.requestFor(window, [left, top]), 1).at(0) : undefined;
      if (best) return best.choice;
      if (window.width * window.height === 1)
        throw new InputError('Nothing is left to copy from. Avoid less of the photo.');
    }
  }

  *lay(choice: Choice): Generator<void, void, void> {
    const pixels = this.work.pixelsOf(choice.window);
    const earlier = this.indicesAt(pixels);
    yield* this.cut({ choice }, pixels, earlier);
    this.record({ choice }, pixels, earlier);
  }

  /** The sum of the squared costs of the seams to the right of and below the pixels of a window. */
  visibilityIn({ left, top, width, height }: Window): number {
    const { work, options } = this;
    const { field } = work;
    const { stride } = work.atlas;
    let total = 0;
    for (let y = top; y < top + height; y++) {
      for (let x = left; x < left + width; x++) {
        const pixel = pixelAt(options, x, y, options.tile);
        if (pixel < 0) continue;
        const continues =
          field[pixel + 1] === field[pixel] + 1 && field[pixel + options.width] === field[pixel] + stride;
        if (!continues) total += work.seamCost({ left: x, top: y, width: 1, height: 1 }) ** 2;
      }
    }
    return total;
  }

  /** The best matches for a filled window, whose pixels count by `weights`. */
  coversFor(window: Window, weights: Float32Array, count: number): Choice[] {
    const request = this.requestFor(window);
    for (let i = 0; i < weights.length; i++) request.weights[i] *= weights[i];
    return this.chooser.candidates({ ...request, covering: true }, count).map(({ choice }) => choice);
  }

  /** Cuts an offer into a filled window, measures the gain, and undoes the cut. */
  *attempt(offer: Offer): Generator<void, Trial, void> {
    const { window } = offer.choice;
    const touched = { left: window.left - 1, top: window.top - 1, width: window.width + 1, height: window.height + 1 };
    const pixels = this.work.pixelsOf(window);
    const earlier = this.indicesAt(pixels);
    const before = this.visibilityIn(touched);
    yield* this.cut(offer, pixels, earlier);
    const trial = { offer, indices: this.indicesAt(pixels), gain: before - this.visibilityIn(touched) };
    this.write(pixels, earlier);
    return trial;
  }

  keep({ offer, indices }: Trial): void {
    const pixels = this.work.pixelsOf(offer.choice.window);
    const earlier = this.indicesAt(pixels);
    this.write(pixels, indices);
    this.record(offer, pixels, earlier);
  }

  private indicesAt(pixels: Int32Array): Int32Array {
    const indices = new Int32Array(pixels.length);
    for (let i = 0; i < pixels.length; i++) indices[i] = pixels[i] < 0 ? -1 : this.work.field[pixels[i]];
    return indices;
  }

  private write(pixels: Int32Array, indices: Int32Array): void {
    for (let i = 0; i < pixels.length; i++) if (pixels[i] >= 0) this.work.field[pixels[i]] = indices[i];
  }

  private *cut({ choice, forced }: Offer, pixels: Int32Array, earlier: Int32Array): Generator<void, void, void> {
    const { window, source, x, y } = choice;
    const { atlas, field } = this.work;
    const { barred, width, height } = this.sources[source];
    const corner = atlas.pages[source].first + y * atlas.stride + x;
    const ties = new Int8Array(pixels.length);
    for (let v = 0; forced && v < forced.height; v++) {
      const start = (forced.top + v) * window.width + forced.left;
      ties.fill(CHANGES, start, start + forced.width);
    }
    for (let v = 0, i = 0; v < window.height; v++) {
      for (let u = 0; u < window.width; u++, i++) {
        const outside = x + u < 0 || y + v < 0 || x + u >= width || y + v >= height;
        if (outside || barred[(y + v) * width + x + u] || earlier[i] === corner + v * atlas.stride + u) ties[i] = STAYS;
      }
    }
    yield* this.work.place(window, corner, ties);
    // A barred pixel stays as it was, even if that is empty.
    for (let i = 0; i < pixels.length; i++) if (ties[i] === STAYS && pixels[i] >= 0) field[pixels[i]] = earlier[i];
  }

  /** Brings the labels and the usage up to date with what a cut changed. */
  private record(
    { choice, label = this.choices.push(choice) - 1 }: Offer,
    pixels: Int32Array,
    earlier: Int32Array,
  ): void {
    const { labels } = this;
    const { field } = this.work;
    for (let i = 0; i < pixels.length; i++) {
      if (pixels[i] < 0 || field[pixels[i]] === earlier[i]) continue;
      if (earlier[i] >= 0) this.count(this.choices[labels[pixels[i]]].source, earlier[i], -1);
      this.count(choice.source, field[pixels[i]], 1);
      labels[pixels[i]] = label;
    }
  }

  private count(source: number, atlasIndex: number, change: 1 | -1): void {
    const { pages, stride } = this.work.atlas;
    const index = atlasIndex - pages[source].first;
    this.usage.count(source, index % stride, Math.floor(index / stride), change);
  }

  private requestFor(window: Window, needed?: Point): Request {
    const shown = this.work.read(window);
    const weights = new Float32Array(shown.sources.length);
    for (let i = 0; i < weights.length; i++) weights[i] = shown.sources[i] >= 0 ? 1 : 0;
    const [across, down] = (['width', 'height'] as const).map((side) =>
      Math.floor(Math.min(this.options.overlap[side], window[side] / 3)),
    );
    return {
      window,
      seen: { left: across / 2, top: down / 2, width: window.width - across, height: window.height - down },
      shown,
      features: this.features.paint(shown.sources, window),
      weights,
      near: this.nearTo(window),
      needed,
    };
  }

  /** The box around the empty pixels that are joined to one, as far as a patch could cover them. */
  private holeAround(x: number, y: number): Window {
    const { patch, overlap, tile } = this.options;
    const places = [[x, y]];
    const seen = new Set<number>();
    let left = x;
    let top = y;
    let right = x;
    let bottom = y;
    for (const [u, v] of places) {
      const pixel = pixelAt(this.options, u, v, tile);
      if (pixel < 0 || this.labels[pixel] >= 0 || seen.has(pixel)) continue;
      if (Math.max(right, u) - Math.min(left, u) >= patch.width - 2 * overlap.width) continue;
      if (Math.max(bottom, v) - Math.min(top, v) >= patch.height - 2 * overlap.height) continue;
      seen.add(pixel);
      left = Math.min(left, u);
      top = Math.min(top, v);
      right = Math.max(right, u);
      bottom = Math.max(bottom, v);
      places.push([u + 1, v], [u - 1, v], [u, v + 1], [u, v - 1]);
    }
    return { left, top, width: right - left + 1, height: bottom - top + 1 };
  }

  /** The nearest patches. On a torus a patch that is about half-way round lies on both sides of the window. */
  private nearTo(window: Window): Request['near'] {
    const { width, height, tile, patch } = this.options;
    const shiftsToward = (gap: number, side: number, reach: number, axis: 'x' | 'y'): number[] => {
      if (!tilesAlong(tile, axis)) return [0];
      const nearest = Math.round(gap / side) * side;
      const other = nearest + (gap > nearest ? side : -side);
      return Math.abs(gap - other) < reach ? [nearest, other] : [nearest];
    };
    const near: Request['near'] = [];
    for (const choice of this.choices) {
      const gapX = window.left + window.width / 2 - choice.window.left - choice.window.width / 2;
      const gapY = window.top + window.height / 2 - choice.window.top - choice.window.height / 2;
      const shiftsX = shiftsToward(gapX, width, (window.width + choice.window.width) / 2, 'x');
      const shiftsY = shiftsToward(gapY, height, (window.height + choice.window.height) / 2, 'y');
      for (const shiftX of shiftsX) {
        for (const shiftY of shiftsY) {
          const apart = ((gapX - shiftX) / patch.width) ** 2 + ((gapY - shiftY) / patch.height) ** 2;
          if (apart > NEAR_PATCHES) continue;
          const moved = { ...choice.window, left: choice.window.left + shiftX, top: choice.window.top + shiftY };
          const isNearest = shiftX === shiftsX[0] && shiftY === shiftsY[0];
          near.push({ choice: { ...choice, window: moved }, weight: isNearest ? 1 / (1 + apart / 4) : 0 });
        }
      }
    }
    return near.sort((a, b) => b.weight - a.weight).filter(({ weight }, i) => i < NEAR_PATCHES || weight === 0);
  }
}
