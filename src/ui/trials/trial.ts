// A trial runs each variant of a graph in each case. This file has its shape, and what is read from its results.
import type { FinishedRun } from '../../graph-runtime/session/finished-runs.ts';
import type { Measures } from '../../ops/measures/table.ts';
import type { NetworkModel } from '../../ops/values.ts';
import { MEASURE_NAMES, MEASURES } from '../study/measure-names.ts';
import type { Snapshot } from '../worker/snapshot.ts';
import { type Summary, summarize } from './statistics.ts';
import type { TrialPhoto, Variant } from './variants.ts';

export interface Case {
  photo: TrialPhoto;
  seed: number;
}

export interface Trial {
  /** The first one's exemplar is what all are measured against. */
  variants: Variant[];
  /** The index of the variant that the others win or lose against. */
  reference: number;
  cases: Case[];
  model: NetworkModel;
}

export interface DoneCell extends Pick<FinishedRun, 'ms' | 'resumedAt' | 'backend' | 'networks'> {
  snapshot: Snapshot;
  measures: Measures;
  measuringMs: number;
}

export type Cell = DoneCell | { problem: string };

export interface TrialResults {
  /** By `cellKey`. */
  cells: ReadonlyMap<string, Cell>;
  /** By the photo's key. */
  exemplars: ReadonlyMap<string, Snapshot>;
}

export const COLUMNS = [
  ...MEASURE_NAMES.map((name) => ({ name, ...MEASURES[name] })),
  { name: 'seconds', label: 'Seconds', help: 'The time of a run. One that went on from a checkpoint is left out.' },
];

export function cellKey(variant: number, { photo, seed }: Case): string {
  return `${variant} ${seed} ${photo.key}`;
}

export function doneCell(cell: Cell | undefined): DoneCell | undefined {
  return cell && 'snapshot' in cell ? cell : undefined;
}

export function valueIn(cell: Cell | undefined, column: string): number | undefined {
  const done = doneCell(cell);
  if (column !== 'seconds') return done?.measures[column];
  return done && !done.resumedAt ? done.ms / 1000 : undefined;
}

/** For each of `COLUMNS`, a summary for each variant. */
export function summariesOf({ variants, cases, reference }: Trial, { cells }: TrialResults): Summary[][] {
  return COLUMNS.map(({ name }) => {
    const values = variants.map((_, variant) => cases.map((one) => valueIn(cells.get(cellKey(variant, one)), name)));
    return summarize(name, values, reference);
  });
}

/** The networks and backends that a variant's runs used. */
export function madeBy({ cases }: Trial, { cells }: TrialResults, variant: number): string {
  const done = cases.flatMap((one) => doneCell(cells.get(cellKey(variant, one))) ?? []);
  return [...new Set(done.flatMap(({ networks, backend }) => [...networks, backend]))].join(' · ');
}

export function numberText(column: string, value: number): string {
  return column === 'copied' ? `${Math.round(100 * value)}%` : value.toFixed(column === 'distance' ? 3 : 2);
}

export function meanText(column: string, { count, mean, spread }: Summary): string {
  if (count === 0) return '–';
  return numberText(column, mean) + (count > 1 ? ` ± ${numberText(column, spread)}` : '');
}

export function winsText({ paired, count }: Summary): string {
  if (!paired) return '';
  if (paired.ties === count) return count > 1 ? 'all tied' : 'tied';
  return `wins ${paired.wins} of ${count}${paired.ties > 0 ? `, ${paired.ties} tied` : ''}`;
}

export function caseName({ photo, seed }: Case): string {
  return `${photo.name}, seed ${seed}`;
}
