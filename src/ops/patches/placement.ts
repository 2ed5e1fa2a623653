// Which patch is laid next, and where.
import type { Choice, MatchCost } from '../copying/method.ts';
import type { Position } from '../copying/steps.ts';
import { type Bitmap, cropBitmap, varianceOfBitmap } from '../image/bitmap.ts';
import type { Arena } from '../kernels/arena.ts';
import { Random } from '../random.ts';
import type { Window } from '../tensor/resample.ts';
import type { Atlas } from './atlas.ts';
import type { ClearPlaces } from './clear-places.ts';
import { type CostScale, countEligible, drawPosition } from './patch-choice.ts';
import { addOffsetErrors, blankGrid, type Comparison, directErrors, PageSearches } from './patch-errors.ts';
import { excludeAround, type Grid } from './patch-search.ts';
import { PatchUsage } from './patch-usage.ts';
import type { Patchwork, Shown } from './patchwork.ts';
import { searchAtRandom } from './random-search.ts';

export interface Placement {
  window: Window;
  /** The atlas index of the patch's top left pixel. */
  corner: number;
}

/** A search's costs as means, one grid for each of `pages`. */
export interface Survey {
  pages: number[];
  /** Of every position. */
  all: Grid[];
  /** Infinite where the search did not look. */
  tried: Grid[];
  eligible: number;
}

/** The search of one step. Only `draw` and `use` change anything. */
export interface Search {
  /** Its positions are offsets of one patch over the result, and not places in a page. */
  offsets: boolean;
  draw(): Position;
  allows(position: Position): boolean;
  placementAt(position: Position): Placement;
  /** Counts the patch as used. */
  use(position: Position): void;
  survey(): Survey;
}

/** What the result should look like at a place, and that term's share of the cost. */
export interface Guided {
  target: Bitmap;
  weights: Float32Array;
}

export interface WindowQuery {
  window: Window;
  shown: Shown;
  weights: Float32Array;
  /** The atlas indices of patches that are ruled out, with those near them. */
  barred: number[];
  /** Those that continue a neighbour, from which PatchMatch starts. */
  propagated?: () => number[];
  guided?: Guided;
  /** How much of the patch is expected to stay. */
  usage?: number;
}

interface PlacementOptions {
  cost: Pick<MatchCost, 'colour' | 'evenness'>;
  choice: Choice;
  /** The cost's other maps of the pages, and the guide's, laid out as the work's atlas. */
  features?: Atlas[];
  guide?: Atlas;
  /** For each page, where patches may be taken from, if not from everywhere. */
  places?: ClearPlaces[];
  /** The side of the largest patch that has a valid position on every page. */
  clearSide?: number;
}

const PAGES_PER_SEARCH = 4;
const ROUNDING = 1e-6;
const MIN_VARIANCE = 1e-4;

function sumOf(values: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}

function energyOf(comparisons: Comparison[]): number {
  return comparisons.reduce(
    (total, { place, weights, factor }) =>
      total + factor * place.data.reduce((sum, value, i) => sum + weights[Math.floor(i / 3)] * value * value, 0),
    0,
  );
}

function scaled(grids: Grid[], factor: number): Grid[] {
  return grids.map((grid) => ({ ...grid, costs: grid.costs.map((cost) => cost * factor) }));
}

export class Placer {
  private readonly searches: PageSearches;
  private readonly usage: PatchUsage[];
  private knownVariance: number | undefined;

  constructor(
    private readonly work: Patchwork,
    private readonly options: PlacementOptions,
    private readonly random: Random,
    arena: Arena,
  ) {
    this.searches = new PageSearches(arena);
    this.usage = work.atlas.pages.map((page) => new PatchUsage(page));
  }

  /** The search for the part of the exemplar that suits a window. */
  forWindow(query: WindowQuery): Search {
    const { window, shown, weights, barred, guided, usage = 1 } = query;
    const { cost, choice, places, guide } = this.options;
    const { pages, stride } = this.work.atlas;
    const others = pages.length > 1 ? this.random.permutation(pages.length - 1).subarray(0, PAGES_PER_SEARCH - 1) : [];
    const searched = [0, ...others.map((page) => page + 1)];
    const { state } = this.random;
    const known = this.comparisons(shown, weights);
    const all =
      guide && guided ? [...known, { atlas: guide, place: guided.target, weights: guided.weights, factor: 1 }] : known;
    const toMean = (): number => 1 / Math.max(1, sumOf(weights) + (guided ? sumOf(guided.weights) : 0));
    // Rules that only compare costs with each other can take sums as they are.
    const inMeans = choice.rule === 'temperature' || cost.evenness > 0;
    const unit = inMeans ? toMean() : 1;
    const scale = this.scaleOf(unit * ROUNDING * weights.length, () => unit * energyOf(known));
    const positionOn = (page: number, corner: number): { x: number; y: number } => {
      const y = Math.floor((corner - pages[page].first + 2) / stride);
      return { x: corner - pages[page].first - y * stride, y };
    };
    const penalized = (grid: Grid, page: number): Grid => {
      if (inMeans)
        this.usage[page].addPenalty(grid, window, unit, cost.evenness * this.variance(), choice.rule !== 'temperature');
      for (const { x, y } of barred.map((corner) => positionOn(page, corner))) excludeAround(grid, x, y);
      places?.[page].restrict(grid, window);
      return grid;
    };
    const exact = (): Grid[] => searched.map((page) => penalized(this.searches.errors(all, page), page));
    const approximate = (random: Random): Grid[] => {
      const errorOf = directErrors(all);
      const propagated = query.propagated?.() ?? [];
      return searched.map((page) => {
        const grid = penalized(blankGrid(pages[page], window), page);
        const errorAt = (x: number, y: number): number => unit * errorOf(pages[page].first + y * stride + x);
        const starts = propagated.map((corner) => positionOn(page, corner));
        searchAtRandom(grid, errorAt, starts, choice.iterations, random);
        return grid;
      });
    };
    const sourceAt = ({ x, y }: Position): Window => ({ ...window, left: x, top: y });
    const guessing = choice.search === 'patch-match' && choice.rule !== 'random';
    return {
      offsets: false,
      draw: () => {
        const grids =
          choice.rule === 'random'
            ? searched.map((page) => penalized(blankGrid(pages[page], window), page))
            : guessing
              ? approximate(this.random)
              : exact();
        const { grid, x, y } = drawPosition(grids, choice, scale, this.random);
        return { x, y, page: searched[grid] };
      },
      allows: (position) =>
        position.page < pages.length &&
        position.x + window.width <= pages[position.page].width &&
        position.y + window.height <= pages[position.page].height &&
        places?.[position.page].isClear(sourceAt(position)) !== false,
      placementAt: ({ x, y, page }) => ({ window, corner: pages[page].first + y * stride + x }),
      use: (position) => this.usage[position.page].record(sourceAt(position), usage),
      survey: () => {
        const grids = exact();
        const tried = guessing ? approximate(new Random(state)) : grids;
        const factor = toMean() / unit;
        const eligible = countEligible(tried, choice, scale);
        return { pages: searched, all: scaled(grids, factor), tried: scaled(tried, factor), eligible };
      },
    };
  }

  /**
   * The search for an offset at which as much of the exemplar as fits covers a pixel. `guideIn` gives a region's target,
   * with weights of 0 or 1, and that term's share of the cost.
   */
  forPixel(x: number, y: number, guideIn?: (region: Window) => Guided & { share: number }): Search {
    const { work, random } = this;
    const { choice, places, guide, clearSide = Infinity } = this.options;
    const index = random.below(work.atlas.pages.length);
    const page = work.atlas.pages[index];
    const [width, height] = (['width', 'height'] as const).map((side) =>
      Math.min(page[side], clearSide, Math.floor(work.size[side] * 0.75)),
    );
    const corner = places?.[index].randomCorner({ width, height }, random) ?? {
      left: random.below(page.width - width + 1),
      top: random.below(page.height - height + 1),
    };
    const part = { ...corner, width, height };
    const { state } = random;
    // The pixel lies within the patch's middle half.
    const across = width >> 1;
    const down = height >> 1;
    const region = {
      left: x - (width >> 2) - across + 1,
      top: y - (height >> 2) - down + 1,
      width: width + across - 1,
      height: height + down - 1,
    };
    const measure = (stream: Random): { all: Grid; tried: Grid; scale: CostScale } => {
      const shown = work.read(region);
      const weights = new Float32Array(shown.sources).map((source) => Number(source >= 0));
      const known = this.comparisons(shown, weights);
      const guided = guideIn?.(region);
      const terms = known.map((term) => ({ ...term, factor: term.factor * (1 - (guided?.share ?? 0)) }));
      if (guide && guided)
        terms.push({ atlas: guide, place: guided.target, weights: guided.weights, factor: guided.share });
      const all = blankGrid(region, part);
      for (const term of terms) addOffsetErrors(all, cropBitmap(term.atlas.pages[index], part), term);
      const scale = this.scaleOf(ROUNDING, () => energyOf(known) / Math.max(1, sumOf(weights)));
      if (choice.search !== 'patch-match' || choice.rule === 'random') return { all, tried: all, scale };
      const tried = blankGrid(region, part);
      searchAtRandom(tried, (u, v) => all.costs[v * across + u], [], choice.iterations, stream);
      return { all, tried, scale };
    };
    return {
      offsets: true,
      draw: () => {
        if (choice.rule === 'random') return { x: random.below(across), y: random.below(down), page: index };
        const { tried, scale } = measure(random);
        const drawn = drawPosition([tried], choice, scale, random);
        return { x: drawn.x, y: drawn.y, page: index };
      },
      allows: (position) => position.page === index && position.x < across && position.y < down,
      placementAt: (position) => ({
        window: { left: region.left + position.x, top: region.top + position.y, width, height },
        corner: page.first + part.top * work.atlas.stride + part.left,
      }),
      use: () => undefined,
      survey: () => {
        const { all, tried, scale } = measure(new Random(state));
        return { pages: [index], all: [all], tried: [tried], eligible: countEligible([tried], choice, scale) };
      },
    };
  }

  private comparisons(shown: Shown, weights: Float32Array): Comparison[] {
    const { cost, features = [] } = this.options;
    const others = features.map((atlas) => ({ atlas, place: atlas.paint(shown.sources, shown), weights, factor: 1 }));
    if (cost.colour === 0 && others.length > 0) return others;
    return [{ atlas: this.work.atlas, place: shown, weights, factor: cost.colour }, ...others];
  }

  private scaleOf(rounding: number, energy: () => number): CostScale {
    return { rounding, energy, variance: () => this.variance() };
  }

  private variance(): number {
    const { cost, features = [] } = this.options;
    return (this.knownVariance ??= features.reduce(
      (sum, { pages }) => sum + varianceOfBitmap(pages[0]),
      cost.colour * varianceOfBitmap(this.work.atlas.pages[0]) + MIN_VARIANCE,
    ));
  }
}
