import { type ReactNode, useEffect, useRef } from 'react';
import uPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';
import type { Curves } from '../../graph-runtime/node-api/define.ts';
import { formatValue } from '../widgets/format.ts';
import { followTheme, themeColour, THEMED_AXIS } from './chart-theme.ts';

const TERM_COLOURS = ['--accent', '--amber', '--teal', '--rose', '--violet', '--good'];

function colourOf(line: number): string {
  return line === 0 ? '--text' : TERM_COLOURS[(line - 1) % TERM_COLOURS.length];
}

function create(box: HTMLElement, signs: string[]): uPlot {
  const options: uPlot.Options = {
    width: box.clientWidth,
    height: box.clientHeight,
    padding: [6, 12, 0, 0],
    plugins: [followTheme()],
    legend: { show: false },
    cursor: { show: false },
    scales: { x: { time: false }, y: { distr: 3 } },
    axes: [
      {
        ...THEMED_AXIS,
        size: 16,
        grid: { show: false },
        incrs: [1, 2, 5, 10, 20, 50, 100, 200, 500, 1e3, 2e3, 5e3, 1e4, 2e4, 5e4],
      },
      {
        ...THEMED_AXIS,
        size: 44,
        space: 16,
        splits: (_plot, _axis, min, max) => decades(min, max),
        filter: (_, splits) => splits,
        values: (_, splits) => splits.map(formatValue),
      },
    ],
    series: [
      {},
      ...signs.map((sign, i) => ({
        stroke: themeColour(colourOf(i)),
        width: i === 0 ? 1.5 : 1,
        dash: sign === '-' ? [4, 3] : [],
        points: { show: false },
      })),
    ],
  };
  return new uPlot(options, [[], ...signs.map(() => [])], box);
}

/** At most four powers of ten within a range. */
function decades(min: number, max: number): number[] {
  const first = Math.ceil(Math.log10(min));
  const last = Math.floor(Math.log10(max));
  if (last <= first) return [min, max];
  const stride = Math.ceil((last - first + 1) / 4);
  return Array.from({ length: Math.floor((last - first) / stride) + 1 }, (_, i) => 10 ** (first + i * stride));
}

/** A single term equals the total, so it is not drawn. */
function termsOf({ terms }: Curves): Curves['terms'] {
  return terms.length > 1 ? terms : [];
}

/** The loss and its terms by step, on a log scale. A negative series is drawn as its absolute value, dashed. */
export default function LossCurve({ curves }: { curves: Curves }): ReactNode {
  const box = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot>(undefined);
  const lines = [{ name: 'Loss', values: curves.curve }, ...termsOf(curves)];
  const signs = lines.map(({ values }) => ((values.at(-1) ?? 0) < 0 ? '-' : '+')).join('');
  useEffect(() => {
    if (!box.current) return undefined;
    const created = (plot.current = create(box.current, [...signs]));
    const observer = new ResizeObserver(([{ contentRect }]) =>
      created.setSize({ width: contentRect.width, height: contentRect.height }),
    );
    observer.observe(box.current);
    return (): void => {
      observer.disconnect();
      created.destroy();
    };
  }, [signs]);
  useEffect(() => {
    const series = [curves.curve, ...termsOf(curves).map(({ values }) => values)];
    plot.current?.setData([
      curves.curve.map((_, step) => step + 1),
      ...series.map((values) => values.map((value) => Math.abs(value) || null)),
    ]);
  }, [curves, signs]);
  return (
    <>
      <div className="curve" role="img" aria-label="The loss at each step" ref={box} />
      {lines.length > 1 && (
        <ul className="legend">
          {lines.map(({ name }, i) => (
            <li key={i} title={name} style={{ borderColor: `var(${colourOf(i)})` }}>
              {signs[i] === '-' ? `−${name}` : name}
            </li>
          ))}
        </ul>
      )}
    </>
  );
}
