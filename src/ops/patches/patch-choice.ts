// Draws a position from grids of costs.
import type { Choice } from '../copying/method.ts';
import { InputError } from '../errors.ts';
import type { Random } from '../random.ts';
import { type Grid, leastOf, placesUpTo } from './patch-search.ts';

/** What a choice needs to know of the costs' units. */
export interface CostScale {
  /** Costs that differ by no more than this tie. It absorbs the FFT's rounding. */
  rounding: number;
  /** The cost of the known pixels against black. */
  energy: () => number;
  /** The exemplar's, summed over all that is compared. */
  variance: () => number;
}

export interface GridPosition {
  grid: number;
  x: number;
  y: number;
}

/** Costs more than this many temperatures above the minimum are not sampled. */
const CUTOFF = 12;
const MIN_TEMPERATURE = 1e-4;
const MAX_FLOAT = 3e38;

function temperatureOf(choice: Choice, scale: CostScale): number {
  return Math.max(choice.temperature, MIN_TEMPERATURE) * scale.variance();
}

/** The highest cost that may be drawn. */
function limitOf(least: number, choice: Choice, scale: CostScale): number {
  const { rule, tolerance, threshold } = choice;
  if (rule === 'temperature') return least + CUTOFF * temperatureOf(choice, scale);
  if (rule === 'random') return Math.max(least, MAX_FLOAT);
  const allowed =
    rule === 'threshold' ? threshold ** 2 * scale.energy() : rule === 'best' ? 0 : least * (1 + tolerance);
  return Math.max(0, least, allowed) + scale.rounding;
}

export function countEligible(grids: Grid[], choice: Choice, scale: CostScale): number {
  const limit = limitOf(Math.min(...grids.map(leastOf)), choice, scale);
  return grids.reduce((count, grid) => count + placesUpTo(grid, limit).length, 0);
}

export function drawPosition(grids: Grid[], choice: Choice, scale: CostScale, random: Random): GridPosition {
  const least = Math.min(...grids.map(leastOf));
  const limit = limitOf(least, choice, scale);
  const eligible = grids.map((grid) => placesUpTo(grid, limit));
  const count = eligible.reduce((sum, { length }) => sum + length, 0);
  if (count === 0) throw new InputError('The exemplar holds values that are not finite numbers.');
  let grid = 0;
  let chosen = 0;
  if (choice.rule === 'temperature') {
    const temperature = temperatureOf(choice, scale);
    let total = 0;
    for (const [index, { costs }] of grids.entries()) {
      for (const at of eligible[index]) {
        const chance = Math.exp((least - costs[at]) / temperature);
        if (!(random.next() * (total += chance) < chance)) continue;
        grid = index;
        chosen = at;
      }
    }
  } else {
    let skip = random.below(count);
    while (skip >= eligible[grid].length) skip -= eligible[grid++].length;
    chosen = eligible[grid][skip];
  }
  return { grid, x: chosen % grids[grid].stride, y: Math.floor(chosen / grids[grid].stride) };
}
