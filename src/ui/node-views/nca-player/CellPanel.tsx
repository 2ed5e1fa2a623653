import './cell-panel.css';
import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { CellReport } from '../../../nodes/automata/cell-report.ts';
import { IconButton } from '../../widgets/IconButton.tsx';

const COLOURS = ['R', 'G', 'B'];
/** The share of the colour in the background of a column's largest number. */
const STRONGEST_TINT = 38;

function peakOf(values: number[]): number {
  return Math.max(1e-9, ...values.map(Math.abs));
}

function Value({ value, peak }: { value: number; peak: number }): ReactNode {
  const tint = `var(${value < 0 ? '--accent' : '--amber'}) ${Math.round((STRONGEST_TINT * Math.abs(value)) / peak)}%`;
  return (
    <td title={String(value)} style={{ background: `color-mix(in srgb, ${tint}, transparent)` }}>
      {value.toFixed(Math.abs(value) < 10 ? 3 : 1).replace('-', '−')}
    </td>
  );
}

function outcomeOf({ fires, reseeded, limit }: CellReport): string {
  if (reseeded) return 'A cell near it is about to diverge, so the next update seeds it afresh.';
  if (!fires) return 'It rests in the next update, so its state stays.';
  return `It fires in the next update: next = state + update${limit ? `, within ±${Number(limit.toPrecision(3))}` : ''}.`;
}

/** A cell's state, what it perceives, and what the next update makes of it. */
export default function CellPanel({ cell, onClose }: { cell: CellReport; onClose: () => void }): ReactNode {
  const { x, y, state, perceived, byNeighbour, scales, update, fired, fires, next, decoded } = cell;
  const columns = [state, ...perceived.map(({ values }) => values), update, next];
  const peaks = columns.map(peakOf);
  return (
    <aside className="cell-panel" aria-label="Cell">
      <header>
        <h3>
          Cell {x}, {y}
        </h3>
        <span className="muted">{fired !== undefined && `${fired ? 'fired' : 'rested'} in the last update`}</span>
        <IconButton icon={X} label="Close the cell" onClick={onClose} />
      </header>
      <p>{outcomeOf(cell)}</p>
      <div role="region" aria-label="The cell's numbers" tabIndex={0}>
        <table data-fires={fires}>
          <thead>
            <tr>
              <th rowSpan={2} title="Channel" aria-label="Channel">
                #
              </th>
              <th rowSpan={2}>State</th>
              <th colSpan={perceived.length} scope="colgroup">
                {byNeighbour ? 'Perceives the neighbour at x, y' : 'Perceives'}
                {scales > 1 && `, as the mean of ${scales} scales`}
              </th>
              <th rowSpan={2}>Update</th>
              <th rowSpan={2}>Next</th>
            </tr>
            <tr>
              {perceived.map(({ name }) => (
                <th key={name}>{name}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {state.map((_, channel) => (
              <tr key={channel}>
                <th scope="row">{(decoded ? undefined : COLOURS.at(channel)) ?? channel + 1}</th>
                {columns.map((values, column) => (
                  <Value key={column} value={values[channel]} peak={peaks[column]} />
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </aside>
  );
}
