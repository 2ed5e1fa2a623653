import { csvLine } from '../../ops/csv.ts';
import { cellKey, COLUMNS, doneCell, summariesOf, type Trial, type TrialResults, valueIn } from './trial.ts';

function rounded(value = NaN): number {
  return Number(value.toPrecision(5));
}

/** A line for each variant and measure. */
export function summaryCsv(trial: Trial, results: TrialResults): string {
  const { variants, reference, model } = trial;
  const summaries = summariesOf(trial, results);
  const lines = variants.flatMap(({ name }, variant) =>
    COLUMNS.map((column, i) => {
      const { count, mean, spread, paired } = summaries[i][variant];
      const wins = paired ? [variants[reference].name, paired.wins, paired.ties, paired.losses] : ['', '', '', ''];
      return [name, column.name, count, rounded(mean), rounded(spread), ...wins, model];
    }),
  );
  const header = ['variant', 'measure', 'cases', 'mean', 'std', 'against', 'wins', 'ties', 'losses', 'measured_by'];
  return [header, ...lines].map(csvLine).join('');
}

/** A line for each cell that has been run. */
export function cellsCsv({ variants, cases, model }: Trial, { cells }: TrialResults): string {
  const lines = cases.flatMap((one) =>
    variants.flatMap(({ name }, variant) => {
      const cell = cells.get(cellKey(variant, one));
      if (!cell) return [];
      const values = COLUMNS.map((column) => rounded(valueIn(cell, column.name)));
      const done = doneCell(cell);
      const made = [
        done?.snapshot.width ?? '',
        done?.snapshot.height ?? '',
        done?.backend ?? '',
        done?.networks.join(', ') ?? '',
      ];
      return [[name, one.photo.name, one.seed, ...values, model, ...made, 'problem' in cell ? cell.problem : '']];
    }),
  );
  const header = ['variant', 'photo', 'seed', ...COLUMNS.map(({ name }) => name), 'measured_by'];
  return [[...header, 'width', 'height', 'backend', 'network', 'error'], ...lines].map(csvLine).join('');
}
