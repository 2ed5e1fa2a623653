// Imposing a skew or a kurtosis: values move along that statistic's gradient, by the least step that reaches it.

export interface Moments {
  mean?: number;
  variance?: number;
  skew?: number;
  kurtosis?: number;
}

/** One line search may not reach the target. The next starts from the nearest point found. */
const MAX_MOVES = 4;
const BINOMIALS = [[1], [1, 1], [1, 2, 1], [1, 3, 3, 1], [1, 4, 6, 4, 1]];

/** Gives `x` zero mean and unit variance, unless it is flat. Returns what they were. */
function standardise(x: Float64Array, flat: number): { mean: number; variance: number } {
  let mean = 0;
  let variance = 0;
  for (let i = 0; i < x.length; i++) mean += x[i];
  mean /= x.length;
  for (let i = 0; i < x.length; i++) variance += (x[i] - mean) ** 2;
  variance /= x.length;
  const gain = variance > flat ? variance ** -0.5 : 0;
  for (let i = 0; i < x.length; i++) x[i] = (x[i] - mean) * gain;
  return { mean, variance };
}

/** The means of x⁰ to x¹². */
function powersOf(x: Float64Array): Float64Array {
  const sums = new Float64Array(13);
  for (let i = 0; i < x.length; i++) for (let n = 0, power = 1; n <= 12; n++, power *= x[i]) sums[n] += power;
  return sums.map((sum) => sum / x.length);
}

function times(a: number[], b: number[]): number[] {
  const product = Array<number>(a.length + b.length - 1).fill(0);
  a.forEach((p, i) => b.forEach((q, j) => (product[i + j] += p * q)));
  return product;
}

/**
 * The least step at which `at` reaches `target`; or, if it never does, where it comes nearest. It rises with the step
 * at first.
 */
function stepTo(target: number, at: (step: number) => number): number {
  const sign = Math.sign(target - at(0));
  let near = 0;
  let far = sign * 1e-5;
  for (; sign * at(far) < sign * target; [near, far] = [far, far * 1.2])
    if (!(sign * at(far) > sign * at(near)) || Math.abs(far) > 10) return near;
  for (let halving = 0; halving < 30; halving++) {
    const middle = (near + far) / 2;
    if (sign * at(middle) < sign * target) near = middle;
    else far = middle;
  }
  return far;
}

/** `x` must be standardised. Returns whether the target was reached. */
function moveTo(x: Float64Array, order: 3 | 4, target: number): boolean {
  const powers = powersOf(x);
  // As a polynomial in x: x² − m₂ − (m₃/m₂)x, or x³ − (m₄/m₂)x − m₃.
  const direction = order === 3 ? [-1, -powers[3], 1, 0] : [-powers[3], -powers[4], 0, 1];
  const directionPowers = [[1]];
  while (directionPowers.length <= order)
    directionPowers.push(times(directionPowers[directionPowers.length - 1], direction));
  const mixed = (n: number): number[] =>
    BINOMIALS[n].map(
      (count, k) => count * directionPowers[k].reduce((sum, factor, i) => sum + factor * powers[i + n - k], 0),
    );
  const [second, wanted] = [mixed(2), mixed(order)].map(
    (factors) => (step: number) => factors.reduceRight((sum, factor) => sum * step + factor, 0),
  );
  const at = (size: number): number => wanted(size) / second(size) ** (order / 2);
  const step = stepTo(target, at);
  const [a, b, c, d] = direction.map((factor) => factor * step);
  for (let i = 0; i < x.length; i++) x[i] += a + x[i] * (b + x[i] * (c + x[i] * d));
  return Math.abs(at(step) - target) < 1e-4;
}

/** Changes each channel of interleaved values in place. What is not given stays; a flat channel only gets its mean. */
export function imposeMoments(values: Float32Array, targets: Moments[], flat: number): void {
  const channels = targets.length;
  const x = new Float64Array(values.length / channels);
  targets.forEach(({ skew, kurtosis, ...target }, channel) => {
    for (let i = 0; i < x.length; i++) x[i] = values[i * channels + channel];
    const { mean, variance } = standardise(x, flat);
    for (const [order, value] of [
      [3, skew],
      [4, kurtosis],
    ] as const) {
      if (value === undefined || variance <= flat) continue;
      for (let moves = 0, reached = false; !reached && moves < MAX_MOVES; moves++) {
        reached = moveTo(x, order, value);
        standardise(x, 0);
      }
    }
    const centre = target.mean ?? mean;
    const deviation = Math.sqrt(target.variance ?? variance);
    for (let i = 0; i < x.length; i++) values[i * channels + channel] = centre + deviation * x[i];
  });
}
