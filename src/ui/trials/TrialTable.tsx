import type { ReactNode } from 'react';
import { judgeTitle } from '../study/JudgeChooser.tsx';
import { COLUMNS, madeBy, meanText, summariesOf, type Trial, type TrialResults, winsText } from './trial.ts';

/** What the figures are, in a sentence or two. */
export function tableNote(trial: Trial, results: TrialResults): string {
  const { variants, reference, model, cases } = trial;
  const count = Math.max(...summariesOf(trial, results)[0].map((summary) => summary.count));
  const over = count === cases.length ? count : `${count} of ${cases.length}`;
  const wins = variants.length > 1 ? ` Wins are against ${variants[reference].name}, on the same photo and seed.` : '';
  return `Mean ± standard deviation over ${over} ${cases.length === 1 ? 'case' : 'cases'}; lower is better. Distance by ${judgeTitle(model)}.${wins}`;
}

export function TrialTable({ trial, results }: { trial: Trial; results: TrialResults }): ReactNode {
  const summaries = summariesOf(trial, results);
  return (
    <>
      <div className="trial-table" role="group" aria-label="Table" tabIndex={0}>
        <table aria-label="Means and spreads">
          <thead>
            <tr>
              <td />
              {COLUMNS.map(({ label, help }) => (
                <th key={label} scope="col" title={help}>
                  {label}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {trial.variants.map(({ name }, variant) => (
              <tr key={variant}>
                <th scope="row">
                  {name} <small>{madeBy(trial, results, variant)}</small>
                </th>
                {COLUMNS.map((column, i) => (
                  <td key={i}>
                    {meanText(column.name, summaries[i][variant])} <small>{winsText(summaries[i][variant])}</small>
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <small>{tableNote(trial, results)}</small>
    </>
  );
}
