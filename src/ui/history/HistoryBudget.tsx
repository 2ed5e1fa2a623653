import { type ReactNode, useState } from 'react';
import { formatBytes } from '../../ops/errors.ts';
import { BUDGETS, overBudget, totalBytes } from './budget.ts';
import { historyBudget, setHistoryBudget } from './history-store.ts';
import { countRuns, type Run } from './run.ts';
import { storeWaitingRuns } from './unstored-runs.ts';

type Perform = (doing: string, work: () => Promise<unknown>) => void;

/** The space that the runs of all documents take, and their budget. One that drops runs needs a second click. */
export function HistoryBudget({ runs, perform }: { runs: Run[]; perform: Perform }): ReactNode {
  const [asked, setAsked] = useState<number>();
  const budget = historyBudget();
  const starred = runs.filter((run) => run.starred);
  const apply = (bytes: number): void => {
    setAsked(undefined);
    perform('The budget could not be set', () => setHistoryBudget(bytes).then(storeWaitingRuns));
  };
  const choose = (bytes: number): void => (overBudget(runs, bytes).length > 0 ? setAsked(bytes) : apply(bytes));
  return (
    <div className="history-budget" role="group" aria-label="History budget">
      <div className="storage-line">
        <span>
          {countRuns(runs.length)} in all documents{starred.length > 0 && `, ${starred.length} starred`}
        </span>
        <output>{formatBytes(totalBytes(runs))}</output>
        <select aria-label="Budget" value={asked ?? budget} onChange={({ target }) => choose(Number(target.value))}>
          {[...new Set([...BUDGETS, budget])].map((bytes) => (
            <option key={bytes} value={bytes}>
              At most {formatBytes(bytes)}
            </option>
          ))}
        </select>
      </div>
      {asked === undefined ? (
        <small>
          {totalBytes(starred) >= budget
            ? 'Starred runs fill the budget. They all stay, and no new run is kept.'
            : 'The oldest runs give way to new ones: named ones last, starred ones never.'}
        </small>
      ) : (
        <div className="storage-line">
          <span role="alert">That drops {countRuns(overBudget(runs, asked).length)} for good.</span>
          <button className="button" onClick={() => apply(asked)}>
            Drop them
          </button>
          <button className="button" onClick={() => setAsked(undefined)}>
            Keep them
          </button>
        </div>
      )}
    </div>
  );
}
