import type { RunTime } from '../../graph-runtime/session/side-runs.ts';
import { meanAndSpread } from './statistics.ts';
import { cellKey, doneCell, type Trial, type TrialResults } from './trial.ts';

/** For keeping and measuring a result, until a cell has shown what that takes. */
const MEASURING_SECONDS = 0.2;

/**
 * The time for the cells without a result: by each variant's finished cells, or else by its estimate. It is `partial`
 * if a variant has neither.
 */
export function timeLeft(
  { variants, cases }: Trial,
  { cells, current }: Pick<TrialResults, 'cells'> & { current?: { key: string; fraction: number } },
  estimates: (RunTime | undefined)[],
): RunTime {
  const total = { seconds: 0, partial: false };
  for (const variant of variants.keys()) {
    const keys = cases.map((one) => cellKey(variant, one));
    const done = keys.flatMap((key) => doneCell(cells.get(key)) ?? []);
    const left = keys.length - done.length - (current && keys.includes(current.key) ? current.fraction : 0);
    const timed = meanAndSpread(done.filter((cell) => !cell.resumedAt).map((cell) => cell.ms + cell.measuringMs));
    const estimate = estimates.at(variant);
    total.seconds += left * (timed.count > 0 ? timed.mean / 1000 : (estimate?.seconds ?? 0) + MEASURING_SECONDS);
    total.partial ||= left > 0 && timed.count === 0 && estimate?.partial !== false;
  }
  return total;
}
