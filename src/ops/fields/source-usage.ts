// How often each part of the photos shows in the result, and what a further patch costs for that. All is by cells.
import type { Point } from '../geometry/homography.ts';
import type { Size } from '../image/bitmap.ts';
import { SummedArea } from '../patches/summed-area.ts';
import type { Window } from '../tensor/resample.ts';
import { standardized } from './moments.ts';
import { CELL_BITS, distinctShare, type ReducedSource } from './reduced-source.ts';

const USAGE_COST = 0.5;
const MOMENT_COST = 1.5;
/** A patch is asked to make up for this share of what earlier ones have left the moments off by. */
const CARRIED = 0.7;
const CELL_PIXELS = 4 ** CELL_BITS;

interface Counts extends Size {
  /** How often the cell's pixels show, on average. */
  uses: Float32Array;
  moments: Float32Array[];
  momentSums: SummedArea[];
  period?: Point;
}

/** For each cell, the share of it that may be copied. */
function allowedShares({ width, height, barred, moments: [cells] }: ReducedSource): Float32Array {
  const shares = new Float32Array(cells.data.length);
  for (let y = 0; y < height; y++)
    for (let x = 0; x < width; x++)
      shares[(y >> CELL_BITS) * cells.width + (x >> CELL_BITS)] += (1 - barred[y * width + x]) / CELL_PIXELS;
  return shares;
}

export class SourceUsage {
  private readonly counts: Counts[];
  private readonly allowedSums: SummedArea[];
  /** Areas in cells. */
  private readonly allowed: number;
  private shown = 0;
  /** The sum of each moment over the result. */
  private readonly totals: Float64Array;

  constructor(sources: ReducedSource[]) {
    const shares = sources.map(allowedShares);
    const moments = standardized(
      sources.map((source) => source.moments),
      shares,
    );
    this.counts = moments.map((planes, source) => ({
      period: sources[source].period,
      width: planes[0].width,
      height: planes[0].height,
      uses: new Float32Array(planes[0].data.length),
      moments: planes.map(({ data }) => data),
      momentSums: planes.map(({ data, width, height }) => new SummedArea(data, width, height)),
    }));
    this.allowedSums = this.counts.map(({ width, height }, source) => new SummedArea(shares[source], width, height));
    this.allowed = shares.reduce((sum, cells, source) => {
      const distinct = distinctShare(sources[source]);
      return cells.reduce((count, share) => count + distinct * share, sum);
    }, 0);
    this.totals = new Float64Array(moments[0].length);
  }

  /** A pixel of a source now shows once more, or with −1 once less. */
  count(source: number, x: number, y: number, change: 1 | -1): void {
    const { uses, width, height, moments, period } = this.counts[source];
    const cell = (y >> CELL_BITS) * width + (x >> CELL_BITS);
    if (!period) uses[cell] += change / CELL_PIXELS;
    else
      for (let v = y % period[1]; v >> CELL_BITS < height; v += period[1])
        for (let u = x % period[0]; u >> CELL_BITS < width; u += period[0])
          uses[(v >> CELL_BITS) * width + (u >> CELL_BITS)] += change / CELL_PIXELS;
    this.shown += change / CELL_PIXELS;
    for (let k = 0; k < moments.length; k++) this.totals[k] += (change / CELL_PIXELS) * moments[k][cell];
  }

  /** The price of a patch with its corner in a cell, if `seen` is the part of it, in pixels, that is likely to show. */
  pricesFor(source: number, seen: Window): (column: number, row: number) => number {
    const { uses, width: columns, height: rows, momentSums } = this.counts[source];
    const allowed = this.allowedSums[source];
    const used = new SummedArea(uses, columns, rows);
    const [left, top] = [seen.left, seen.top].map((start) => Math.round(start / 2 ** CELL_BITS));
    const [width, height] = [seen.width, seen.height].map((side) => Math.max(1, side >> CELL_BITS));
    const area = width * height;
    const usual = this.shown / this.allowed;
    const owed = this.totals.map((total) => (CARRIED * total) / Math.max(area, this.shown / 4));
    return (column, row) => {
      const x = column + left;
      const y = row + top;
      const excess = (used.sum(x, y, width, height) - usual * allowed.sum(x, y, width, height)) / area;
      let squared = 0;
      for (let k = 0; k < owed.length; k++) squared += (momentSums[k].sum(x, y, width, height) / area + owed[k]) ** 2;
      return (USAGE_COST * excess) / Math.max(1, usual / 4) + MOMENT_COST * squared;
    };
  }
}
