import type { SolverCurves } from '../../graph-runtime/session/finished-runs.ts';
import type { RunCurves } from './run.ts';

const MAX_POINTS = 500;

/** At most `MAX_POINTS` evenly spaced steps, the first and the last among them. A value that is not finite is null. */
export function thinCurves({ lossKey, curve, terms }: Omit<SolverCurves, 'inputsKey'>): RunCurves {
  const length = Math.min(curve.length, MAX_POINTS);
  const indices = Array.from({ length }, (_, i) => Math.round((i * (curve.length - 1)) / Math.max(1, length - 1)));
  const pick = (values: number[]): (number | null)[] =>
    indices.map((i) => (Number.isFinite(values[i]) ? Number(values[i].toPrecision(5)) : null));
  return {
    lossKey,
    steps: indices.map((i) => i + 1),
    curve: pick(curve),
    terms: terms.map(({ name, values }) => ({ name, values: pick(values) })),
  };
}
