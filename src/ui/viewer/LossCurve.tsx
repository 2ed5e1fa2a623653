import { type ReactNode, useEffect, useRef } from 'react';
import uPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';
import { formatValue } from '../format.ts';

function create(box: HTMLElement, logarithmic: boolean): uPlot {
  const colour = (name: string) => (): string => getComputedStyle(box).getPropertyValue(name);
  const axis = {
    stroke: colour('--muted'),
    grid: { stroke: colour('--line'), width: 1 },
    ticks: { show: false },
    font: '10px system-ui',
    gap: 2,
  };
  const options: uPlot.Options = {
    width: box.clientWidth,
    height: box.clientHeight,
    padding: [6, 12, 0, 0],
    legend: { show: false },
    cursor: { show: false },
    scales: { x: { time: false }, y: { distr: logarithmic ? 3 : 1 } },
    axes: [
      {
        ...axis,
        size: 16,
        grid: { show: false },
        incrs: [1, 2, 5, 10, 20, 50, 100, 200, 500, 1e3, 2e3, 5e3, 1e4, 2e4, 5e4],
      },
      {
        ...axis,
        size: 44,
        space: 16,
        ...(logarithmic && { splits: (_plot, _axis, min, max) => decades(min, max), filter: (_, splits) => splits }),
        values: (_, splits) => splits.map(formatValue),
      },
    ],
    series: [{}, { stroke: colour('--accent'), width: 1.5, points: { show: false } }],
  };
  return new uPlot(options, [[], []], box);
}

/** At most four powers of ten within a range. */
function decades(min: number, max: number): number[] {
  const [first, last] = [Math.ceil(Math.log10(min)), Math.floor(Math.log10(max))];
  if (last <= first) return [min, max];
  const stride = Math.ceil((last - first + 1) / 4);
  return Array.from({ length: Math.floor((last - first) / stride) + 1 }, (_, i) => 10 ** (first + i * stride));
}

/** The loss at each step, on a logarithmic scale unless it reaches zero. */
export default function LossCurve({ curve }: { curve: number[] }): ReactNode {
  const box = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot>(undefined);
  const logarithmic = curve.every((loss) => loss > 0);
  useEffect(() => {
    if (!box.current) return undefined;
    const created = (plot.current = create(box.current, logarithmic));
    const observer = new ResizeObserver(([{ contentRect }]) =>
      created.setSize({ width: contentRect.width, height: contentRect.height }),
    );
    observer.observe(box.current);
    return (): void => {
      observer.disconnect();
      created.destroy();
    };
  }, [logarithmic]);
  useEffect(() => plot.current?.setData([curve.map((_, step) => step + 1), curve]), [curve, logarithmic]);
  return <div className="curve" role="img" aria-label="The loss at each step" ref={box} />;
}
