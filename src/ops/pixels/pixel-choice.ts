// Which places of the exemplar a pixel may be copied from, and the draw among them.
import type { Choice, PixelMethod } from '../copying/method.ts';
import { InputError } from '../errors.ts';
import type { Random } from '../random.ts';
import type { Matches } from './neighbour-search.ts';
import type { PixelLevel } from './pixel-level.ts';
import type { TreeSearch } from './tree-search.ts';

export interface Eligible {
  positions: ArrayLike<number>;
  /** In proportion to which they are drawn. Without them all are equally likely. */
  chances?: number[];
  /** The least mean squared difference, or 0 where none was measured. */
  cost: number;
  /** There is one position, and it takes no random number. */
  certain?: boolean;
}

/** The pixel to be matched, which must be the level's current one. */
export interface Query {
  level: PixelLevel;
  pixel: number;
  /** The weight of the known part of its window. */
  known: number;
  search: 'exact' | 'patch-match' | TreeSearch;
}

/** A place whose chance is below e⁻¹⁰ of the best one's is never drawn. */
const MAX_EXPONENT = 10;
const NONE: Matches = { positions: [], errors: [], error: Infinity };

/** Makes the level's search hold the pixel's window. */
export function loadWindow({ level, pixel }: Query): void {
  level.search.clearTaps();
  level.describe(pixel, level.search);
}

function upTo({ positions, errors, error }: Matches, limit: number): Matches {
  return {
    positions: positions.filter((_, i) => errors[i] <= limit),
    errors: errors.filter((other) => other <= limit),
    error,
  };
}

/** Measures some places, each once. An error above `limitFor` the least so far is not summed to its end. */
class Sample {
  readonly matches: Matches = { positions: [], errors: [], error: Infinity };
  best = -1;

  constructor(
    private readonly level: PixelLevel,
    private readonly limitFor: (least: number) => number,
  ) {}

  add(position: number): void {
    const { matches } = this;
    if (!this.level.search.isUsable(position) || matches.positions.includes(position)) return;
    const limit = this.limitFor(matches.error);
    const error = this.level.search.errorAt(position, limit);
    if (!(error <= limit)) return;
    matches.positions.push(position);
    matches.errors.push(error);
    if (error >= matches.error) return;
    matches.error = error;
    this.best = position;
  }
}

/** PatchMatch (Barnes and others, 2009): propagation from the neighbours, then random search at halving radii. */
function patchMatch({ level, pixel }: Query, hints: number[], rounds: number, sample: Sample, random: Random): void {
  const { usable, exemplar } = level.plan;
  for (const position of [...hints, level.canvas.field[pixel], level.start?.[pixel] ?? -1]) sample.add(position);
  for (let round = 0; round < Math.max(1, rounds); round++) {
    sample.add(usable[random.below(usable.length)]);
    for (let radius = Math.max(exemplar.width, exemplar.height) >> 1; radius >= 1 && sample.best >= 0; radius >>= 1) {
      const down = random.below(2 * radius + 1) - radius;
      sample.add(sample.best + down * exemplar.width + random.below(2 * radius + 1) - radius);
    }
  }
}

/** The largest error that the rule allows, given the least. */
function limitOf(
  { level, known }: Query,
  { rule, tolerance, threshold, temperature }: Choice,
): (least: number) => number {
  if (rule === 'threshold') {
    const limit = threshold ** 2 * level.search.energy();
    return (least) => Math.max(least, limit);
  }
  if (rule !== 'temperature') return (least) => least * (rule === 'near-best' ? 1 + tolerance : 1);
  return (least) => least + MAX_EXPONENT * temperature * level.variance * level.normaliser(known);
}

function matchesOf(query: Query, { choice, neighbourhood }: PixelMethod, hints: number[], random: Random): Matches {
  const { level, pixel, search } = query;
  const limitFor = limitOf(query, choice);
  let continued = NONE;
  if (neighbourhood.coherence > 0) {
    const sample = new Sample(level, limitFor);
    for (const hint of hints) sample.add(hint);
    continued = upTo(sample.matches, limitFor(sample.matches.error));
    if (continued.error === 0) return continued;
  }
  // Only a place below this is worth leaving the neighbours' pieces for.
  const bound = continued.error / (1 + neighbourhood.coherence);
  let found: Matches;
  if (search === 'exact') {
    const tolerance = choice.rule === 'near-best' ? choice.tolerance : 0;
    found = bound === Infinity ? level.search.nearBest(tolerance, hints) : level.search.nearBest(tolerance, [], bound);
    if (found.error < bound && (choice.rule === 'threshold' || choice.rule === 'temperature'))
      found = level.search.within(1.001 * limitFor(found.error));
  } else {
    const sample = new Sample(level, limitFor);
    if (search === 'patch-match') patchMatch(query, hints, choice.iterations, sample, random);
    else {
      const seen: number[] = [];
      search(pixel, choice.backtracks, seen);
      for (const position of seen) sample.add(position);
    }
    found = upTo(sample.matches, limitFor(sample.matches.error));
  }
  return found.error < bound ? found : continued;
}

export function eligibleFor(query: Query, method: PixelMethod, random: Random): Eligible {
  const { level, pixel, known, search } = query;
  const { choice, neighbourhood } = method;
  if (choice.rule === 'random') return { positions: level.plan.usable, cost: 0 };
  if (typeof search === 'function' && choice.rule === 'best' && neighbourhood.coherence === 0)
    return { positions: [search(pixel, choice.backtracks)], cost: 0, certain: true };
  loadWindow(query);
  const { hints, excluded } = level.canvas.continuations(search === 'exact' && !neighbourhood.coherence ? 4 : 8);
  if (level.enlarges && level.start) hints.push(level.start[pixel]);
  let found = level.search.excluding(excluded, () => matchesOf(query, method, hints, random));
  if (found.positions.length === 0) found = matchesOf(query, method, hints, random);
  if (found.positions.length === 0) throw new InputError('The exemplar holds values that are not finite numbers.');
  const { positions, errors, error } = found;
  const normaliser = level.normaliser(known);
  const scale = choice.rule === 'temperature' ? choice.temperature * level.variance * normaliser : 0;
  const chances = scale > 0 ? errors.map((other) => Math.exp((error - other) / scale)) : undefined;
  return { positions, chances, cost: error / normaliser };
}

export function drawFrom({ positions, chances, certain }: Eligible, random: Random): number {
  if (!chances) return positions[certain ? 0 : random.below(positions.length)];
  let left = random.next() * chances.reduce((sum, chance) => sum + chance, 0);
  return positions[
    Math.max(
      0,
      chances.findIndex((chance) => (left -= chance) < 0),
    )
  ];
}
