import { type ReactNode, useState } from 'react';
import { own } from '../../graph-runtime/node-api/spec.ts';
import { MEASURED_SIDE } from '../../nodes/study/study-graph.ts';
import type { Measures } from '../../ops/measures/table.ts';
import type { NetworkModel } from '../../ops/values.ts';
import { callEngine } from '../engine/engine.ts';
import { useResults } from '../engine/results.ts';
import { JudgeChooser } from '../study/JudgeChooser.tsx';
import { compareMeasure, MEASURE_NAMES, MEASURES } from '../study/measure-names.ts';
import { measureText } from '../study/MeasureList.tsx';
import { formatDuration } from '../widgets/format.ts';
import { measureRun } from './measure-run.ts';
import { keyOf, nameOf, type Run } from './run.ts';
import { type Loaded, useAsync } from './use-async.ts';

/** Measuring waits while the editor computes, and starts again if an evaluation interrupts it. */
function useMeasures(run: Run | undefined, model: NetworkModel): Loaded<Measures | undefined> {
  const busy = useResults((state) => state.busy);
  const stored = run && own(run.measures, model);
  const wanted = run && !stored && !busy ? run : undefined;
  const measured = useAsync(wanted ? `${keyOf(wanted)} ${model}` : '', async () =>
    wanted ? measureRun(wanted, model, callEngine) : undefined,
  );
  return stored ? { value: stored } : measured;
}

export function timeText({ ms, resumedAt }: Pick<Run, 'ms' | 'resumedAt'>): string {
  return formatDuration(ms) + (resumedAt ? ` from step ${resumedAt}` : '');
}

const FACTS: Record<string, (run: Run) => string> = {
  Time: timeText,
  Size: ({ width, height }) => `${width}×${height}`,
  Network: ({ networks }) => networks.join(', ') || 'None',
  Backend: ({ backend }) => backend,
};

/** The measures of one or two runs, and how they were made. */
export function RunFacts({ runs, sameExemplar }: { runs: Run[]; sameExemplar: boolean }): ReactNode {
  const [model, setModel] = useState<NetworkModel>('wavelet');
  const busy = useResults((state) => state.busy);
  const all = [useMeasures(runs.at(0), model), useMeasures(runs.at(1), model)].slice(0, runs.length);
  const cell = (name: string, side: number): ReactNode => {
    const { value: measures, problem } = all[side];
    const value = measures && own(measures, name);
    if (value === undefined) return measures || problem ? '–' : '…';
    const text = measureText(name, value);
    const other = own(all.at(1 - side)?.value ?? {}, name) ?? value;
    const wins = sameExemplar && compareMeasure(name, value, other) < 0 && text !== measureText(name, other);
    return wins ? <strong title="The better of the two">{text}</strong> : text;
  };
  const isLarge = runs.some(({ width, height }) => Math.max(width, height) > MEASURED_SIDE);
  const lacking = all.some(({ value }) => value && MEASURE_NAMES.some((name) => !Object.hasOwn(value, name)));
  return (
    <section>
      <header>
        <h3>Measures</h3>
        <JudgeChooser value={model} onChange={setModel} />
      </header>
      <table className="run-facts" aria-label="Measures">
        <thead>
          <tr>
            <td />
            {runs.map((run, side) => (
              <th key={side} scope="col" data-side={side}>
                {nameOf(run)}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {MEASURE_NAMES.map((name) => (
            <tr key={name}>
              <th scope="row" title={MEASURES[name].help}>
                {MEASURES[name].label}
              </th>
              {runs.map((_, side) => (
                <td key={side}>{cell(name, side)}</td>
              ))}
            </tr>
          ))}
          {Object.entries(FACTS).map(([label, textOf]) => {
            const texts = runs.map(textOf);
            const shared = label === 'Backend' && texts[0] === texts[1];
            return (
              <tr key={label}>
                <th scope="row">{label}</th>
                {shared ? <td colSpan={2}>{texts[0]}</td> : texts.map((text, side) => <td key={side}>{text}</td>)}
              </tr>
            );
          })}
        </tbody>
      </table>
      <small>
        Lower is better.
        {isLarge && ` A large picture is measured on its middle ${MEASURED_SIDE} px.`}
        {lacking && ' A dash: no exemplar, a sheet of pictures, or too large for that measure.'}
        {busy && all.some(({ value }) => !value) && ' Measuring waits for the run under way.'}
      </small>
      {!sameExemplar && <p className="run-caution">The exemplars differ, and each run is measured against its own.</p>}
      {all.map(
        ({ problem }, side) =>
          problem && (
            <p key={side} className="run-problem" role="alert">
              {nameOf(runs[side])} could not be measured. {problem}
            </p>
          ),
      )}
    </section>
  );
}
