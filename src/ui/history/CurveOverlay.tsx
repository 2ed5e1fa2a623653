import { type ReactNode, useEffect, useRef, useState } from 'react';
import uPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';
import { followTheme, THEMED_AXIS, themeColour } from '../solvers/chart-theme.ts';
import { Chooser } from '../widgets/Chooser.tsx';
import { formatValue } from '../widgets/format.ts';
import type { RunCurves } from './run.ts';

/** The two runs differ in dash as well as in colour. */
const STYLES = [
  { colour: '--accent', dash: [] },
  { colour: '--warning', dash: [6, 4] },
];

function valuesOf(curves: RunCurves | undefined, term: string): (number | null)[] | undefined {
  return term === '' ? curves?.curve : curves?.terms.find(({ name }) => name === term)?.values;
}

/** On a log scale, unless a value is zero or negative. */
function draw(box: HTMLElement, runs: (RunCurves | undefined)[], term: string): uPlot {
  const lines = runs.flatMap((curves, side) => {
    const values = valuesOf(curves, term);
    return curves && values ? { steps: curves.steps, values, ...STYLES[side] } : [];
  });
  const logarithmic = lines.every(({ values }) => values.every((value) => value === null || value > 0));
  const axis = { ...THEMED_AXIS, font: '11px system-ui', gap: 4 };
  const powersOfTen = (_plot: uPlot, _axis: number, min: number, max: number): number[] => {
    const first = Math.ceil(Math.log10(min) - 1e-9);
    const count = Math.floor(Math.log10(max) + 1e-9) - first + 1;
    const stride = Math.ceil(count / 5);
    return count < 2
      ? [min, max]
      : Array.from({ length: Math.ceil(count / stride) }, (_, i) => 10 ** (first + i * stride));
  };
  const options: uPlot.Options = {
    width: box.clientWidth,
    height: box.clientHeight,
    padding: [8, 14, 0, 0],
    plugins: [followTheme()],
    legend: { show: false },
    cursor: { show: false },
    scales: { x: { time: false }, y: { distr: logarithmic ? 3 : 1 } },
    axes: [
      {
        ...axis,
        size: 20,
        grid: { show: false },
        incrs: [1, 10, 100, 1e3, 1e4, 1e5].flatMap((n) => [n, 2 * n, 5 * n]),
      },
      {
        ...axis,
        size: 50,
        splits: logarithmic ? powersOfTen : undefined,
        filter: (_, splits) => splits,
        values: (_, splits) => splits.map(formatValue),
      },
    ],
    series: [
      {},
      ...lines.map((line) => ({
        stroke: themeColour(line.colour),
        dash: line.dash.map((length) => length * devicePixelRatio),
        width: 2,
        spanGaps: true,
        points: { show: line.steps.length === 1 },
      })),
    ],
  };
  return new uPlot(options, uPlot.join(lines.map(({ steps, values }) => [steps, values])), box);
}

function Plot({ a, b, term }: { a?: RunCurves; b?: RunCurves; term: string }): ReactNode {
  const box = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (!box.current) return undefined;
    const plot = draw(box.current, [a, b], term);
    const size = new ResizeObserver(([{ contentRect }]) => plot.setSize(contentRect));
    size.observe(box.current);
    return (): void => {
      size.disconnect();
      plot.destroy();
    };
  }, [a, b, term]);
  return <div className="run-curves" role="img" aria-label="The loss of each run at each step" ref={box} />;
}

/** The losses of one or two runs by step, or one of their terms. */
export function CurveOverlay({ runs }: { runs: { name: string; curves?: RunCurves }[] }): ReactNode {
  const [chosen, setChosen] = useState('');
  const [a, b] = runs.map(({ curves }) => curves);
  if (!a && !b) return null;
  const hasTerms = [a, b].some((curves) => (curves?.terms.length ?? 0) > 1);
  const terms = new Set(hasTerms ? [a, b].flatMap((curves) => curves?.terms.map(({ name }) => name) ?? []) : []);
  const term = terms.has(chosen) ? chosen : '';
  const options = [['', 'Whole loss'] as const, ...[...terms].map((name) => [name, name] as const)];
  return (
    <section aria-label="Curves">
      <header>
        <h3>Loss by step</h3>
        <Chooser label="Curve" options={options} value={term} onChange={setChosen} />
      </header>
      <Plot a={a} b={b} term={term} />
      <ul className="run-legend">
        {runs.map(({ name, curves }, side) => {
          const last = valuesOf(curves, term)?.at(-1);
          return (
            <li key={side} data-side={side}>
              {name} <b>{typeof last === 'number' ? formatValue(last) : curves ? 'lacks this term' : 'has no loss'}</b>
            </li>
          );
        })}
      </ul>
      {a && b && a.lossKey !== b.lossKey && (
        <p className="run-caution">
          The two losses differ, so their values cannot be compared. Go by the pictures and the measures.
        </p>
      )}
    </section>
  );
}
