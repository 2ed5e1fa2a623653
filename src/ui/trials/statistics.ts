// Means, spreads and paired wins over the cases of a trial. A case is one photo with one seed.
import { compareMeasure } from '../study/measure-names.ts';

/** By case; undefined where the variant has no value. */
type Values = readonly (number | undefined)[];

export interface Summary {
  count: number;
  /** NaN without any value. */
  mean: number;
  /** The sample standard deviation. NaN with fewer than two values. */
  spread: number;
  /** Against the reference, case by case. The reference itself has none. */
  paired?: { wins: number; ties: number; losses: number };
}

export function meanAndSpread(values: readonly number[]): Pick<Summary, 'count' | 'mean' | 'spread'> {
  const count = values.length;
  const mean = values.reduce((sum, value) => sum + value, 0) / count;
  const squares = values.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  return { count, mean, spread: count > 1 ? Math.sqrt(squares / (count - 1)) : NaN };
}

/**
 * One summary of a measure for each variant. All are over the same cases, since photos differ more than methods do:
 * those in which every variant has a value, apart from variants that have none at all.
 */
export function summarize(measure: string, variants: readonly Values[], reference: number): Summary[] {
  const present = variants.filter((values) => values.some(Number.isFinite));
  const isShared = (i: number): boolean => present.every((values) => Number.isFinite(values[i]));
  const shared = variants.map((values) =>
    values.filter((value, i): value is number => value !== undefined && Number.isFinite(value) && isShared(i)),
  );
  return shared.map((values, variant) => {
    if (variant === reference || values.length === 0 || shared[reference].length === 0) return meanAndSpread(values);
    const signs = values.map((value, i) => compareMeasure(measure, value, shared[reference][i]));
    const [wins, ties, losses] = [-1, 0, 1].map((sign) => signs.filter((other) => other === sign).length);
    return { ...meanAndSpread(values), paired: { wins, ties, losses } };
  });
}
