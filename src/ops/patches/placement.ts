// Which patch a graph cut lays next, and where.
import { type Bitmap, cropBitmap, varianceOfBitmap } from '../image/bitmap.ts';
import { Arena } from '../kernels/arena.ts';
import type { Random } from '../random.ts';
import type { Window } from '../tensor/resample.ts';
import type { ClearPlaces } from './clear-places.ts';
import { excludeAround, type Grid, leastOf, PatchSearch, placesUpTo } from './patch-search.ts';
import type { Patchwork } from './patchwork.ts';
import { SummedArea } from './summed-area.ts';
import type { Page } from './work.ts';

export interface Placement {
  window: Window;
  /** The atlas index of the patch's top left pixel. */
  corner: number;
}

interface PlacementOptions {
  randomness: number;
  evenness: number;
  /** For each page, where patches may be taken from, if not from everywhere. */
  places?: ClearPlaces[];
  /** The side of the largest patch that has a valid position on every page. */
  clearSide?: number;
}

/** Use is counted in cells of 2^CELL_BITS pixels a side. */
const CELL_BITS = 3;
const PAGES_PER_SEARCH = 4;
/** Costs more than this many temperatures above the minimum are not sampled. */
const CUTOFF = 12;

/** Samples a position with probability ∝ exp(−cost / temperature). */
function samplePosition(grids: Grid[], temperature: number, random: Random): { grid: number; x: number; y: number } {
  const least = Math.min(...grids.map(leastOf));
  let total = 0;
  let chosen = { grid: 0, x: 0, y: 0 };
  for (const [grid, { costs, stride }] of grids.entries()) {
    for (const at of placesUpTo(grids[grid], least + CUTOFF * temperature)) {
      const chance = Math.exp((least - costs[at]) / temperature);
      if (random.next() * (total += chance) < chance) chosen = { grid, x: at % stride, y: Math.floor(at / stride) };
    }
  }
  return chosen;
}

export class Placer {
  private readonly variance: number;
  private readonly temperature: number;
  private readonly searches = new Map<Page, PatchSearch>();
  /** How often each cell of each page has been laid. */
  private readonly uses = new Map<Page, Float32Array>();

  constructor(
    private readonly work: Patchwork,
    private readonly options: PlacementOptions,
    private readonly random: Random,
    private readonly arena: Arena,
  ) {
    this.variance = varianceOfBitmap(work.atlas.pages[0]) + 1e-4;
    this.temperature = Math.max(options.randomness, 1e-4) * this.variance;
  }

  /**
   * Sub-patch matching: the part of the exemplar that suits a window, or only its `rim`, where the new seam will run.
   */
  matchWindow(window: Window, rim = Infinity): Placement {
    const { pages, stride } = this.work.atlas;
    const shown = this.work.read(window);
    const known = new Uint8Array(shown.sources.length);
    const continued = new Set<number>();
    let area = 0;
    for (let i = 0, last = NaN; i < known.length; i++) {
      if (shown.sources[i] < 0) continue;
      const x = i % window.width;
      const y = (i - x) / window.width;
      if (Math.min(x, y, window.width - 1 - x, window.height - 1 - y) < rim) area += known[i] = 1;
      const corner = shown.sources[i] - y * stride - x;
      if (corner !== last) continued.add((last = corner));
    }
    const others = [...this.random.permutation(pages.length - 1)].slice(0, PAGES_PER_SEARCH - 1);
    const searched = [pages[0], ...others.map((page) => pages[page + 1])];
    const grids = searched.map((page): Grid => {
      const search = this.searches.get(page) ?? new PatchSearch(page, this.arena);
      this.searches.set(page, search);
      const grid = search.errors(shown, known);
      this.addUsagePenalty(grid, page, window, 1 / Math.max(1, area));
      // Exclude exact continuations: they would always win, and the result would be a copy of the exemplar.
      for (const corner of continued) {
        const y = Math.floor((corner - page.first + 2) / stride);
        excludeAround(grid, corner - page.first - y * stride, y);
      }
      this.placesOn(page)?.restrict(grid, window);
      return grid;
    });
    const { grid, x, y } = samplePosition(grids, this.temperature, this.random);
    this.recordUse(searched[grid], { ...window, left: x, top: y }, rim < Infinity ? 0.5 : 1);
    return { window, corner: searched[grid].first + y * stride + x };
  }

  /** Whole-patch matching, or random placement: as much of the exemplar as fits, at an offset that covers a pixel. */
  coverPixel(x: number, y: number, matching: boolean): Placement {
    const { work, random } = this;
    const page = work.atlas.pages[random.below(work.atlas.pages.length)];
    const [width, height] = (['width', 'height'] as const).map((side) =>
      Math.min(page[side], this.options.clearSide ?? Infinity, Math.floor(work.size[side] * 0.75)),
    );
    const corner = this.placesOn(page)?.randomCorner({ width, height }, random) ?? {
      left: random.below(page.width - width + 1),
      top: random.below(page.height - height + 1),
    };
    const part = { ...corner, width, height };
    // The pixel lies within the patch's middle half.
    const across = width >> 1;
    const down = height >> 1;
    const region = {
      left: x - (width >> 2) - across + 1,
      top: y - (height >> 2) - down + 1,
      width: width + across - 1,
      height: height + down - 1,
    };
    const offset = matching
      ? this.matchOffset(cropBitmap(page, part), region)
      : { x: random.below(across), y: random.below(down) };
    return {
      window: { left: region.left + offset.x, top: region.top + offset.y, width, height },
      corner: page.first + part.top * work.atlas.stride + part.left,
    };
  }

  /**
   * By the mean squared difference over the overlap. The search counts the whole region, so the sums outside the patch
   * come off.
   */
  private matchOffset(patch: Bitmap, region: Window): { x: number; y: number } {
    const arena = new Arena();
    try {
      const search = new PatchSearch(patch, arena, region);
      const shown = this.work.read(region);
      const known = shown.sources.map((source) => Number(source >= 0));
      const errors = search.errors(shown, known).costs;
      const squares = new Float32Array(known).map(
        (weight, i) => weight * search.mean.reduce((sum, mean, c) => sum + (shown.data[3 * i + c] - mean) ** 2, 0),
      );
      const areas = new SummedArea(known, region.width, region.height);
      const energies = new SummedArea(squares, region.width, region.height);
      const across = region.width - patch.width + 1;
      const down = region.height - patch.height + 1;
      const energy = energies.sum(0, 0, region.width, region.height);
      const costs = new Float32Array(across * down).map((_, i) => {
        const x = i % across;
        const y = Math.floor(i / across);
        const error = errors[((search.rows - y) % search.rows) * search.stride + ((search.stride - x) % search.stride)];
        const area = areas.sum(x, y, patch.width, patch.height);
        return area > 0 ? (error - energy + energies.sum(x, y, patch.width, patch.height)) / area : 0;
      });
      return samplePosition([{ costs, across, down, stride: across }], this.temperature, this.random);
    } finally {
      arena.dispose();
    }
  }

  private placesOn(page: Page): ClearPlaces | undefined {
    return this.options.places?.at(this.work.atlas.pages.findIndex((other) => other === page));
  }

  private cellsOf({ width, height }: Page): number[] {
    return [width, height].map((side) => ((side - 1) >> CELL_BITS) + 1);
  }

  private recordUse(page: Page, { left, top, width, height }: Window, amount: number): void {
    const [columns, rows] = this.cellsOf(page);
    const uses = this.uses.get(page) ?? new Float32Array(columns * rows);
    this.uses.set(page, uses);
    for (let y = top >> CELL_BITS; y <= (top + height - 1) >> CELL_BITS; y++) {
      for (let x = left >> CELL_BITS; x <= (left + width - 1) >> CELL_BITS; x++) uses[y * columns + x] += amount;
    }
  }

  /** Scales errors to means, and adds a penalty for often-used regions. Without it smooth regions take over. */
  private addUsagePenalty({ costs, across, down, stride }: Grid, page: Page, window: Window, scale: number): void {
    const [columns, rows] = this.cellsOf(page);
    const uses = new SummedArea(this.uses.get(page) ?? new Float32Array(columns * rows), columns, rows);
    const wide = Math.max(1, window.width >> CELL_BITS);
    const tall = Math.max(1, window.height >> CELL_BITS);
    const meanUse = uses.sum(0, 0, columns, rows) / (columns * rows);
    const weight = (this.options.evenness * this.variance) / (wide * tall * Math.max(1, meanUse / 4));
    const penalties = new Float32Array(columns);
    for (let y = 0; y < down; y++) {
      if (y % 2 ** CELL_BITS === 0)
        for (let x = 0; x < columns; x++)
          penalties[x] = weight * (uses.sum(x, y >> CELL_BITS, wide, tall) - meanUse * wide * tall);
      for (let x = 0, at = y * stride; x < across; x++, at++) costs[at] = costs[at] * scale + penalties[x >> CELL_BITS];
    }
  }
}
