// Which runs give way so that the history stays within its budget.
import type { Run } from './run.ts';

type Sized = Pick<Run, 'bytes' | 'starred' | 'name' | 'finishedAt'>;

export const DEFAULT_BUDGET = 200e6;
export const BUDGETS = [20e6, 50e6, 100e6, DEFAULT_BUDGET, 500e6, 1e9, 2e9];

export function totalBytes(runs: readonly Sized[]): number {
  return runs.reduce((sum, { bytes }) => sum + bytes, 0);
}

/** The runs to drop so that the rest fit: the oldest first, named ones after all others, and starred ones never. */
export function overBudget<R extends Sized>(runs: readonly R[], budget: number): R[] {
  const candidates = runs
    .filter(({ starred }) => !starred)
    .sort((a, b) => Number(a.name !== '') - Number(b.name !== '') || a.finishedAt - b.finishedAt);
  let excess = totalBytes(runs) - budget;
  return candidates.filter(({ bytes }) => {
    const dropped = excess > 0;
    excess -= bytes;
    return dropped;
  });
}

/**
 * The runs to drop for a further one, or undefined if it is refused. A `new` run is refused only if it does not fit
 * beside the starred ones. A `restored` one is refused unless it fits as things are; if starred, it is always taken.
 */
export function admit<R extends Sized>(
  runs: readonly R[],
  incoming: Sized,
  budget: number,
  kind: 'new' | 'restored',
): R[] | undefined {
  const room = budget - incoming.bytes;
  if (kind === 'restored') return totalBytes(runs) <= room ? [] : incoming.starred ? overBudget(runs, room) : undefined;
  return totalBytes(runs.filter(({ starred }) => starred)) <= room ? overBudget(runs, room) : undefined;
}
