// A lattice's two vectors, from the peaks of an autocorrelation (after Liu, Collins and Tsin 2004).
import type { Point } from '../geometry/homography.ts';
import { combination, cross, distance, length, reduceBasis } from '../geometry/vectors.ts';
import type { Autocorrelation } from './autocorrelation.ts';

export interface Basis {
  a: Point;
  b: Point;
  /** The correlation at the nearest lattice points, less that between them. Near 1 for a perfect lattice. */
  regularity: number;
}

const LEAST_PEAK = 0.12;
/** A peak must stand this far above the way to it, or it is only a point of a ridge. */
const LEAST_PROMINENCE = 0.1;
const LEAST_PERIOD = 4;
const CANDIDATES = 16;
/** Of 20°. */
const LEAST_SINE = 0.34;
const NEAREST: Point[] = [
  [1, 0],
  [0, 1],
  [1, 1],
  [1, -1],
];

interface Peak {
  shift: Point;
  value: number;
}

/** The strongest peaks that are not on the flank of a stronger one. */
function dominantPeaks(correlation: Autocorrelation): Peak[] {
  const prominent = correlation
    .peaks(LEAST_PEAK)
    .filter(
      ({ shift, value }) => length(shift) >= LEAST_PERIOD && value - correlation.dipBefore(shift) > LEAST_PROMINENCE,
    );
  // In a perfect lattice all are equally high, and the near ones are wanted.
  const rank = ({ shift, value }: Peak): number => value * (1 - (0.15 * length(shift)) / correlation.reachX);
  const kept: Peak[] = [];
  for (const peak of prominent.sort((p, q) => rank(q) - rank(p))) {
    const isApart = ({ shift }: Peak): boolean =>
      [1, -1].every((sign) => length(combination(1, shift, sign, peak.shift)) > 0.12 * length(shift));
    if (kept.every(isApart) && kept.push(peak) === CANDIDATES) break;
  }
  return kept;
}

function isOnLattice(shift: Point, a: Point, b: Point): boolean {
  const [i, j] = [cross(shift, b) / cross(a, b), cross(a, shift) / cross(a, b)].map(Math.round);
  return distance(shift, combination(i, a, j, b)) < 0.15 * length(a) + 0.02 * length(shift);
}

function scoreOf(
  correlation: Autocorrelation,
  peaks: Peak[],
  a: Point,
  b: Point,
): (Basis & { score: number }) | undefined {
  if (length(a) < LEAST_PERIOD || !correlation.covers(a) || !correlation.covers(b)) return undefined;
  const points = NEAREST.map(([i, j]) => combination(i, a, j, b)).filter((point) => correlation.covers(point));
  const values = points.map((point) => correlation.at(...point));
  const rises = points.map((point, i) => values[i] - correlation.dipBefore(point));
  if (Math.min(rises[0], rises[1]) < LEAST_PROMINENCE || Math.min(values[0], values[1]) < LEAST_PEAK) return undefined;
  const mean = (all: number[]): number => all.reduce((sum, value) => sum + value) / all.length;
  // A weave's threads have weaker peaks than its pattern, and a cell that takes them in would swap over and under.
  const strong = peaks.filter(({ value }) => value > 0.8 * peaks[0].value);
  const explained = mean(strong.map(({ shift }) => Number(isOnLattice(shift, a, b))));
  return { a, b, regularity: Math.min(mean(values), mean(rises)), score: mean(values) * (0.5 + 0.5 * explained) };
}

/** The smallest cell among those that explain the peaks about equally well. */
export function findBasis(correlation: Autocorrelation): Basis | undefined {
  const peaks = dominantPeaks(correlation);
  const scored = peaks.flatMap(({ shift: p }, i) =>
    peaks
      .slice(0, i)
      .filter(({ shift: q }) => Math.abs(cross(p, q)) > LEAST_SINE * length(p) * length(q))
      .flatMap(({ shift: q }) => scoreOf(correlation, peaks, ...reduceBasis(p, q)) ?? []),
  );
  const best = Math.max(...scored.map(({ score }) => score));
  const good = scored.filter(({ score }) => score > 0.9 * best);
  const area = ({ a, b }: Basis): number => Math.abs(cross(a, b));
  const smallest = Math.min(...good.map(area));
  return good.sort((p, q) => q.score - p.score).find((basis) => area(basis) < 1.3 * smallest);
}
