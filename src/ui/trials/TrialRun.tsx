// Starts and stops a trial, and shows and downloads its results.
import { Download, Play, Square } from 'lucide-react';
import { type ReactNode, useEffect, useMemo } from 'react';
import { roughTime } from '../../graph-runtime/evaluation/estimate-text.ts';
import { useDocument } from '../documents/document.ts';
import { useResults } from '../engine/results.ts';
import { downloadFile } from '../files/file-dialogs.ts';
import { countRuns } from '../history/run.ts';
import { useAsync } from '../history/use-async.ts';
import { attempt } from '../shell/notify.ts';
import { caseName, cellKey, doneCell, type Trial, type TrialResults } from './trial.ts';
import { cellsCsv, summaryCsv } from './trial-csv.ts';
import { trialPng } from './trial-png.ts';
import { NO_RESULTS, recipeOf, timeVariants, type TrialRunner } from './trial-runner.ts';
import { timeLeft } from './trial-time.ts';
import { TrialSheet } from './TrialSheet.tsx';
import { tableNote, TrialTable } from './TrialTable.tsx';

function Downloads({ title, trial, results }: { title: string; trial: Trial; results: TrialResults }): ReactNode {
  const name = `${useDocument((state) => state.document.title)} - ${title}`;
  const files: [string, string, () => Promise<Uint8Array> | string][] = [
    ['Sheet as PNG', '.png', () => trialPng(trial, results, [name, tableNote(trial, results)])],
    ['Table as CSV', '.csv', () => summaryCsv(trial, results)],
    ['Every run as CSV', ' runs.csv', () => cellsCsv(trial, results)],
  ];
  return files.map(([label, ending, make]) => {
    const type = ending === '.png' ? 'image/png' : 'text/csv';
    const download = async (): Promise<void> => downloadFile(name + ending, await make(), type);
    return (
      <button key={label} className="button" onClick={() => void attempt('It could not be downloaded', download)}>
        <Download /> {label}
      </button>
    );
  });
}

/** One sentence for each cause. */
function failuresOf({ variants, cases }: Trial, { cells }: TrialResults): string[] {
  const failed = new Map<string, string[]>();
  for (const one of cases)
    for (const [variant, { name }] of variants.entries()) {
      const cell = cells.get(cellKey(variant, one));
      if (cell && 'problem' in cell)
        failed.set(cell.problem, [...(failed.get(cell.problem) ?? []), `${name} on ${caseName(one)}`]);
    }
  return [...failed].map(
    ([problem, [first, ...more]]) => `${first}${more.length > 0 ? ` and ${more.length} more` : ''} failed. ${problem}`,
  );
}

export function TrialRun({ title, trial, runner }: { title: string; trial: Trial; runner: TrialRunner }): ReactNode {
  const recipe = useMemo(() => recipeOf(trial), [trial]);
  const state = runner.useState((last) => (last.recipe === recipe ? last : NO_RESULTS));
  const busy = useResults((results) => results.busy && !results.pending.estimating);
  const estimates = useAsync(recipe + cellKey(0, trial.cases[0]), () => timeVariants(trial)).value;
  useEffect(() => (): void => runner.stop(), [runner, recipe]);

  const cells = trial.cases.flatMap((one) => trial.variants.map((_, i) => state.cells.get(cellKey(i, one))));
  const done = cells.filter(doneCell).length;
  const tried = cells.filter(Boolean).length;
  const times = (estimates ?? []).map((time) => (typeof time === 'string' ? undefined : time));
  const { seconds, partial } = timeLeft(trial, state, times);
  const time =
    partial && !estimates ? 'estimating the time…' : `${partial ? 'at least' : 'about'} ${roughTime(seconds)}`;
  const begun = tried > 0 || state.exemplars.size > 0;
  const status = [
    begun || state.running ? `${done} of ${countRuns(cells.length)} done` : countRuns(cells.length),
    tried > done && `${tried - done} failed`,
    (state.running || tried < cells.length) && time + (begun && estimates ? ' left' : ''),
    busy && 'waiting for the run under way',
  ];
  const foreseen = (estimates ?? []).flatMap((problem, i) =>
    typeof problem === 'string'
      ? `${trial.variants[i].name} will fail on ${trial.cases[0].photo.name}. ${problem}`
      : [],
  );
  const finished = done === cells.length;
  const label = finished ? 'Done' : tried === cells.length ? 'Try the failed again' : begun ? 'Carry on' : 'Start';
  return (
    <>
      <div className="trial-bar">
        <button
          className={state.running || finished ? 'button' : 'button primary'}
          aria-disabled={finished}
          onClick={() => (state.running ? runner.stop() : void runner.start(trial))}
        >
          {state.running ? <Square /> : !finished && <Play />} {state.running ? 'Stop' : label}
        </button>
        <span role="status">{status.filter(Boolean).join(', ')}</span>
        {done > 0 && <Downloads title={title} trial={trial} results={state} />}
        <progress aria-label="Progress" max={cells.length} value={done + (state.current?.fraction ?? 0)} />
      </div>
      {(tried > 0 ? failuresOf(trial, state) : foreseen).map((problem) => (
        <p key={problem} className="trial-problem" role="alert">
          {problem}
        </p>
      ))}
      <TrialTable trial={trial} results={state} />
      <TrialSheet trial={trial} state={state} />
    </>
  );
}
