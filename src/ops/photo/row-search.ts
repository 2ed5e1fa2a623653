// Rows that repeat across their direction only, as in planks, or in courses of uneven bricks.
import type { Point } from '../geometry/homography.ts';
import { DEGREE, scaled } from '../geometry/vectors.ts';
import { type Autocorrelation, vertexOf } from './autocorrelation.ts';
import type { Basis } from './lattice-search.ts';

const LEAST_PERIOD = 4;

/** The mean correlation along a line, `offset` away from no shift. Shifts under `from` along it are left out. */
function ridgeHeight(correlation: Autocorrelation, angle: number, offset: number, from: number, to: number): number {
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  let sum = 0;
  let count = 0;
  for (let along = from; along <= to; along += 2) {
    sum += correlation.at(along * cos - offset * sin, along * sin + offset * cos);
    sum += correlation.at(-along * cos - offset * sin, -along * sin + offset * cos);
    count += 2;
  }
  return sum / Math.max(1, count);
}

function highest(first: number, last: number, step: number, heightAt: (place: number) => number): number {
  let best = first;
  let most = -Infinity;
  for (let place = first; place <= last; place += step) {
    const height = heightAt(place);
    if (height > most) {
      best = place;
      most = height;
    }
  }
  return best;
}

/** `a` runs along the rows, and `b` from one to the next. Both are one period long. */
export function findRows(correlation: Autocorrelation): Basis | undefined {
  const reach = Math.min(correlation.reachX, correlation.reachY);
  const height = (angle: number): number => ridgeHeight(correlation, angle, 0, reach / 6, 0.8 * reach);
  const rough = highest(-45 * DEGREE, 134.5 * DEGREE, DEGREE, height);
  const angle = highest(rough - DEGREE, rough + DEGREE, DEGREE / 20, height);
  const normal: Point = [-Math.sin(angle), Math.cos(angle)];
  const depth = Math.floor(
    Math.min(correlation.reachX / Math.abs(normal[0]), correlation.reachY / Math.abs(normal[1])),
  );
  const profile = Array.from({ length: depth }, (_, offset) => ridgeHeight(correlation, angle, offset, 1, reach / 2));
  const peaks = profile.flatMap((value, at) =>
    at >= LEAST_PERIOD && value > profile[at - 1] && value >= profile[at + 1]
      ? {
          at: at + vertexOf(profile[at - 1], value, profile[at + 1]),
          value,
          rise: value - Math.min(...profile.slice(0, at)),
        }
      : [],
  );
  const most = Math.max(...peaks.map(({ value }) => value));
  const first = peaks.find(({ value }) => value > 0.4 * most);
  if (!first) return undefined;
  // Each further ridge that is where it should be makes the period more exact.
  let period = first.at;
  let products = first.at;
  let squares = 1;
  for (let n = 2; n * period < depth; n++) {
    const near = peaks.filter(({ at, value }) => Math.abs(at - n * period) < 0.2 * period && value > 0.3 * first.value);
    if (near.length === 0) break;
    products += n * near.reduce((p, q) => (q.value > p.value ? q : p)).at;
    period = products / (squares += n * n);
  }
  const along: Point = [Math.cos(angle), Math.sin(angle)];
  const regularity = Math.max(...peaks.map(({ rise, value }) => Math.min(rise, 2 * value)));
  return { a: scaled(along, period), b: scaled(normal, period), regularity };
}
