// A strong-Wolfe line search (Nocedal and Wright, algorithms 3.5 and 3.6), as a function of one probe at a time.

export interface Probe {
  step: number;
  loss: number;
  slope: number;
}

export interface Search {
  origin: Probe;
  /** The best probe so far that lowered the loss enough; at first the origin. */
  low: Probe;
  /** The other end of an interval that holds an acceptable step. Its step is 0 until one is known, as is `bracketed`. */
  high: Probe;
  bracketed: boolean;
  probes: number;
  /** The step to try next. */
  step: number;
}

const DECREASE = 1e-4;
const CURVATURE = 0.9;
const MOST_PROBES = 12;

export function beginSearch(loss: number, slope: number, step: number): Search {
  const origin = { step: 0, loss, slope };
  return { origin, low: origin, high: origin, bracketed: false, probes: 0, step };
}

/** The minimum of the cubic through two probes, held within least..most. */
function cubicMinimum(a: Probe, b: Probe, least: number, most: number): number {
  const d1 = a.slope + b.slope - (3 * (a.loss - b.loss)) / (a.step - b.step);
  const d2 = Math.sign(b.step - a.step) * Math.sqrt(d1 * d1 - a.slope * b.slope);
  const step = b.step - ((b.step - a.step) * (b.slope + d2 - d1)) / (b.slope - a.slope + 2 * d2);
  return Number.isFinite(step) ? Math.min(most, Math.max(least, step)) : (least + most) / 2;
}

/** Takes in the probe at `search.step`. `improved`: it is the new `low`. `finished`: settle for `low`. */
export function continueSearch(search: Search, loss: number, slope: number): { improved: boolean; finished: boolean } {
  const { origin, low } = search;
  const probe = { step: search.step, loss, slope };
  const improved = loss <= origin.loss + DECREASE * probe.step * origin.slope && loss < low.loss;
  if (improved) search.low = probe;
  if (improved && Math.abs(slope) <= -CURVATURE * origin.slope) return { improved, finished: true };
  const overshot = slope * (search.bracketed ? search.high.step - low.step : 1) >= 0;
  if (!improved || overshot) {
    search.high = improved ? low : probe;
    search.bracketed = true;
  }
  if (search.bracketed) {
    const [near, far] = [search.low.step, search.high.step].sort((a, b) => a - b);
    search.step = cubicMinimum(search.low, search.high, near + 0.1 * (far - near), far - 0.1 * (far - near));
  } else {
    search.step = cubicMinimum(low, probe, 2 * probe.step, 10 * probe.step);
  }
  return { improved, finished: ++search.probes >= MOST_PROBES };
}

export function searchToNumbers({ origin, low, high, bracketed, probes, step }: Search): number[] {
  return [
    ...[origin, low, high].flatMap((probe) => [probe.step, probe.loss, probe.slope]),
    Number(bracketed),
    probes,
    step,
  ];
}

export function searchFromNumbers(numbers: number[]): Search {
  const [origin, low, high] = [0, 3, 6].map((i) => ({ step: numbers[i], loss: numbers[i + 1], slope: numbers[i + 2] }));
  return { origin, low, high, bracketed: numbers[9] === 1, probes: numbers[10], step: numbers[11] };
}
