import { InputError } from '../errors.ts';
import type { Size } from '../image/bitmap.ts';
import type { Marks } from '../image/marks.ts';
import type { Random } from '../random.ts';
import type { Window } from '../tensor/resample.ts';
import { type Grid, leastOf } from './patch-search.ts';
import { SummedArea } from './summed-area.ts';

/** A patch size is acceptable if it has this many valid positions per pixel that may be copied. */
const MIN_POSITIONS_PER_PIXEL = 0.2;

/** Corners from `start` up to `end` in the row `y`. */
interface Run {
  y: number;
  start: number;
  end: number;
}

/** The positions at which a patch covers no avoided pixel. */
export class ClearPlaces {
  private readonly sums: SummedArea;
  private readonly known = new Map<string, Run[]>();

  constructor(private readonly avoid: Marks) {
    this.sums = new SummedArea(avoid.data, avoid.width, avoid.height);
  }

  /** The largest side from `least` to `wanted` for which a square has enough valid positions. */
  fittingSide(wanted: number, least: number): number {
    const count = (side: number): number => countPositions(this.findRuns({ width: side, height: side }));
    const enough = MIN_POSITIONS_PER_PIXEL * count(1);
    let low = Math.min(least, wanted);
    if (count(low) === 0)
      throw new InputError(
        `No patch of ${low}×${low} lies wholly outside what is to be avoided, so there is nothing to copy from. Avoid less.`,
      );
    for (let high = wanted; low < high;) {
      const middle = (low + high + 1) >> 1;
      if (count(middle) >= enough) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** Sets the cost of invalid positions to infinity. If that leaves no finite cost, all valid positions get cost 0. */
  restrict(grid: Grid, patch: Size): void {
    const { costs, stride, down } = grid;
    const runs = this.runsFor(patch);
    let from = 0;
    for (const { y, start, end } of runs) {
      costs.fill(Infinity, from, y * stride + start);
      from = y * stride + end;
    }
    costs.fill(Infinity, from, down * stride);
    if (leastOf(grid) === Infinity)
      for (const { y, start, end } of runs) costs.fill(0, y * stride + start, y * stride + end);
  }

  isClear({ left, top, width, height }: Window): boolean {
    return this.sums.sum(left, top, width, height) === 0;
  }

  /** The patch must have a valid position. */
  randomCorner(patch: Size, random: Random): { left: number; top: number } {
    const runs = this.runsFor(patch);
    let skip = random.below(countPositions(runs));
    let run = 0;
    for (; skip >= runs[run].end - runs[run].start; run++) skip -= runs[run].end - runs[run].start;
    return { left: runs[run].start + skip, top: runs[run].y };
  }

  private runsFor(patch: Size): Run[] {
    const key = `${patch.width}x${patch.height}`;
    const runs = this.known.get(key) ?? this.findRuns(patch);
    this.known.set(key, runs);
    return runs;
  }

  private findRuns({ width, height }: Size): Run[] {
    const runs: Run[] = [];
    const across = this.avoid.width - width + 1;
    for (let y = 0; y + height <= this.avoid.height; y++) {
      for (let x = 0; x < across; x++) {
        const start = x;
        while (x < across && this.sums.sum(x, y, width, height) === 0) x++;
        if (x > start) runs.push({ y, start, end: x });
      }
    }
    return runs;
  }
}

function countPositions(runs: Run[]): number {
  return runs.reduce((sum, { start, end }) => sum + end - start, 0);
}
