// Which part of which photo to lay over a window of the result. All is in reduced pixels.
import { affine, type Homography, invert, type Point } from '../geometry/homography.ts';
import { type Bitmap, varianceOfBitmap } from '../image/bitmap.ts';
import type { Arena } from '../kernels/arena.ts';
import { type Grid, PatchSearch } from '../patches/patch-search.ts';
import { SummedArea } from '../patches/summed-area.ts';
import type { Random } from '../random.ts';
import type { Window } from '../tensor/resample.ts';
import { CELL_BITS, type ReducedSource } from './reduced-source.ts';
import type { SourceUsage } from './source-usage.ts';

/** A window of the result, and the corner of what it shows of a source. */
export interface Choice {
  window: Window;
  source: number;
  x: number;
  y: number;
}

export interface Candidate {
  choice: Choice;
  cost: number;
}

/** The translations from the result to a source that keep to a lattice: `phase` plus its vectors. */
export interface LatticeRule {
  basis: [Point, Point];
  /** Along rows any translation will do. */
  rows: boolean;
  phase: Point;
  tolerance: number;
}

export interface Request {
  window: Window;
  /** The part of the window that is likely to show once the patches around it are laid. */
  seen: Window;
  /** What the window shows, and how much each pixel counts. */
  shown: Bitmap;
  features: Bitmap;
  weights: Float32Array;
  /** Patches that are near, and how much it costs to show the same again. */
  near: { choice: Choice; weight: number }[];
  /** A pixel of the window that the patch must be allowed to fill. */
  needed?: Point;
  /** The patch is a small one over a seam. */
  covering?: boolean;
}

// Costs are mean squared differences over the photo's variance.
const REPEAT_COST = 1;
const BARRED_COST = 6;
const OFF_LATTICE_COST = 0.3;
const STUTTER_COST = 2;
const NOISE = 0.03;
/** Little of a covering patch shows, so it pays this share of the costs of usage, moments and repetition. */
const COVERING_SHARE = 0.2;
/** For what is all but ruled out. It is finite, so that there is always a choice. */
const PROHIBITIVE = 100;
/** One candidate comes from each block of this side. */
const BLOCK = 6;
/** Within this share of its side, a patch counts as nearly continuing another. */
const STUTTER_REACH = 0.45;

class Searched {
  readonly search: PatchSearch;
  readonly featureSearch: PatchSearch;
  readonly barred: SummedArea | undefined;
  readonly columns: number;
  readonly toLattice: Homography | undefined;

  constructor(
    readonly source: ReducedSource,
    readonly rule: LatticeRule | undefined,
    arena: Arena,
  ) {
    this.search = new PatchSearch(source, arena);
    this.featureSearch = new PatchSearch(source.features, arena);
    this.barred = source.barred.includes(1) ? new SummedArea(source.barred, source.width, source.height) : undefined;
    this.columns = source.moments[0].width;
    this.toLattice = rule && invert(affine(...rule.basis, rule.phase));
  }
}

function addLatticeCosts(
  { costs, across, down, stride }: Grid,
  { rule, toLattice: m }: Searched,
  window: Window,
): void {
  if (!rule || !m) return;
  const [[ax, ay], [bx, by]] = rule.basis;
  for (let y = 0; y < down; y++) {
    for (let x = 0, at = y * stride; x < across; x++, at++) {
      const i = rule.rows ? 0 : m[0] * (x - window.left) + m[1] * (y - window.top) + m[2];
      const j = m[3] * (x - window.left) + m[4] * (y - window.top) + m[5];
      const s = i - Math.round(i);
      const t = j - Math.round(j);
      const off = ((s * ax + t * bx) ** 2 + (s * ay + t * by) ** 2) / rule.tolerance ** 2;
      costs[at] += off > 1 ? PROHIBITIVE + off : OFF_LATTICE_COST * off;
    }
  }
}

/** The places that show the same: in a source that wraps, the one in its first period and those around that. */
function copiesOf(choice: Choice, period: Point | undefined): Choice[] {
  if (!period) return [choice];
  const [columns, rows] = [choice.x, choice.y].map((place, axis) =>
    [-1, 0, 1].map((turns) => Math.round(place + (turns - Math.floor(place / period[axis])) * period[axis])),
  );
  return rows.flatMap((y) => columns.map((x) => ({ ...choice, x, y })));
}

/** By the square of the share that the patch would have in common with another. */
function addRepeatCosts({ costs, across, down, stride }: Grid, window: Window, other: Choice, weight: number): void {
  const shared = (start: number, side: number, otherStart: number, otherSide: number): number =>
    (Math.max(0, Math.min(start + side, otherStart + otherSide) - Math.max(start, otherStart)) / side) ** 2;
  const columns = new Float32Array(across);
  for (let x = 0; x < across; x++) columns[x] = weight * shared(x, window.width, other.x, other.window.width);
  if (columns.every((cost) => cost === 0)) return;
  for (let y = 0; y < down; y++) {
    const row = shared(y, window.height, other.y, other.window.height);
    if (row > 0) for (let x = 0, at = y * stride; x < across; x++) costs[at++] += row * columns[x];
  }
}

/** A patch that nearly continues another shows the same elements twice, side by side. At (x, y) it would do so exactly. */
function addStutterCosts({ costs, across, down, stride }: Grid, { window, x, y }: Choice, weight: number): void {
  const reach = Math.ceil(STUTTER_REACH * Math.min(window.width, window.height));
  for (let v = Math.max(0, y - reach); v <= Math.min(down - 1, y + reach); v++) {
    for (let u = Math.max(0, x - reach); u <= Math.min(across - 1, x + reach); u++) {
      const squared = (u - x) * (u - x) + (v - y) * (v - y);
      costs[v * stride + u] += squared < 5 ? PROHIBITIVE / 2 : weight * Math.max(0, 1 - squared / (reach * reach));
    }
  }
}

/** The least cost in each block. The outermost places are left out, as room for aligning the patch at full size. */
function blockMinima(
  { costs, across, down, stride }: Grid,
  allows?: (x: number, y: number) => boolean,
): { x: number; y: number; cost: number }[] {
  const [rimX, rimY] = [across, down].map((count) => Number(count > 4 && !allows));
  const minima: { x: number; y: number; cost: number }[] = [];
  for (let top = 0; top < down; top += BLOCK) {
    for (let left = 0; left < across; left += BLOCK) {
      const least = { x: 0, y: 0, cost: Infinity };
      for (let y = Math.max(rimY, top); y < Math.min(down - rimY, top + BLOCK); y++) {
        for (let x = Math.max(rimX, left); x < Math.min(across - rimX, left + BLOCK); x++) {
          if (!(costs[y * stride + x] < least.cost) || allows?.(x, y) === false) continue;
          least.cost = costs[y * stride + x];
          least.x = x;
          least.y = y;
        }
      }
      if (least.cost < Infinity) minima.push(least);
    }
  }
  return minima;
}

export class PatchChooser {
  private readonly searched: Searched[];
  private readonly variance: number;

  constructor(
    sources: ReducedSource[],
    rules: (LatticeRule | undefined)[],
    private readonly usage: SourceUsage,
    private readonly random: Random,
    arena: Arena,
  ) {
    this.searched = sources.map((source, i) => new Searched(source, rules[i], arena));
    this.variance =
      sources.reduce((sum, source) => sum + varianceOfBitmap(source) + varianceOfBitmap(source.features), 0) /
        sources.length +
      1e-5;
  }

  /** The cheapest patches that are not nearly the same; none if no source is large enough or may fill the needed pixel. */
  candidates(request: Request, count: number): Candidate[] {
    const { window, needed } = request;
    const found = this.searched.flatMap((searched, source): Candidate[] => {
      const { width, height, barred } = searched.source;
      if (window.width > width || window.height > height) return [];
      const grid = this.costsOf(searched, source, request);
      const allows = needed && ((x: number, y: number): boolean => !barred[(y + needed[1]) * width + x + needed[0]]);
      return blockMinima(grid, allows).map(({ x, y, cost }) => ({ choice: { window, source, x, y }, cost }));
    });
    const kept: Candidate[] = [];
    for (const candidate of found.sort((a, b) => a.cost - b.cost)) {
      const { source, x, y } = candidate.choice;
      const isApart = ({ choice }: Candidate): boolean =>
        choice.source !== source || Math.max(Math.abs(choice.x - x), Math.abs(choice.y - y)) > 2;
      if (kept.every(isApart) && kept.push(candidate) === count) break;
    }
    return kept;
  }

  private costsOf(
    searched: Searched,
    source: number,
    { window, seen, shown, features, weights, near, covering }: Request,
  ): Grid {
    const grid = searched.search.errors(shown, weights);
    const { costs, across, down, stride } = grid;
    const { costs: more } = searched.featureSearch.errors(features, weights);
    const scale =
      1 /
      (this.variance *
        Math.max(
          1,
          weights.reduce((sum, weight) => sum + weight, 0),
        ));
    const share = covering ? COVERING_SHARE : 1;
    const prices = this.pricesOf(searched, window, this.usage.pricesFor(source, seen), share);
    for (let y = 0; y < down; y++)
      for (let x = 0, at = y * stride, row = (y >> CELL_BITS) * searched.columns; x < across; x++, at++)
        costs[at] = (costs[at] + more[at]) * scale + prices[row + (x >> CELL_BITS)];
    addLatticeCosts(grid, searched, window);
    for (const { choice, weight } of near.filter((other) => other.choice.source === source)) {
      const { period } = searched.source;
      for (const copy of copiesOf(choice, period)) addRepeatCosts(grid, window, copy, share * REPEAT_COST * weight);
      const continuing = {
        ...choice,
        x: choice.x + window.left - choice.window.left,
        y: choice.y + window.top - choice.window.top,
      };
      for (const copy of copiesOf(continuing, period))
        addStutterCosts(grid, copy, (searched.rule && !period) || covering ? STUTTER_COST / 4 : STUTTER_COST);
    }
    return grid;
  }

  /** For each cell that a corner can lie in: the price of what was used already and of what is barred, and some noise. */
  private pricesOf(
    { columns, barred, source }: Searched,
    { width, height }: Window,
    usagePrice: (column: number, row: number) => number,
    usageWeight: number,
  ): Float32Array {
    const prices = new Float32Array(source.moments[0].data.length);
    for (let y = 0; y <= (source.height - height) >> CELL_BITS; y++) {
      for (let x = 0; x <= (source.width - width) >> CELL_BITS; x++) {
        const share = (barred?.sum(x << CELL_BITS, y << CELL_BITS, width, height) ?? 0) / (width * height);
        prices[y * columns + x] = usageWeight * (usagePrice(x, y) + NOISE * this.random.next()) + BARRED_COST * share;
      }
    }
    return prices;
  }
}
