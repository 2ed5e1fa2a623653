// One cell of a running automaton, in numbers.
import type { CellGrid } from '../../ops/automata/cell-grid.ts';
import { type Automaton, lanesOf, scalesOf } from '../../ops/automata/model.ts';
import { perceptionAt, updateFor } from '../../ops/automata/one-cell.ts';
import type { Rectangle } from '../../ops/image/photo-window.ts';

/** Each list of numbers has one for each channel. */
export interface CellReport {
  x: number;
  y: number;
  /** The pixels that it covers. */
  box: Rectangle;
  state: number[];
  /** By filter; or by neighbour, where the network reads the neighbourhood directly. */
  perceived: { name: string; values: number[] }[];
  byNeighbour: boolean;
  scales: number;
  /** What the network gives. It is added only if the cell fires. */
  update: number[];
  /** In the last update, if there was one, and in the next. */
  fired: boolean | undefined;
  fires: boolean;
  /** The state after the next update. */
  next: number[];
  /** The next update seeds it afresh, because a cell near it goes beyond the automaton's bound. */
  reseeded: boolean;
  /** States are clamped to ± this, unless it is 0. */
  limit: number;
  /** A decoder makes the picture. Without one the first three channels are the colour. */
  decoded: boolean;
}

function perceivedNames({ perception: { method, side } }: Automaton): string[] {
  if (method === 'fixed') return ['Identity', 'Sobel x', 'Sobel y', 'Laplacian'];
  if (method === 'learned') return [1, 2, 3, 4].map((filter) => `Filter ${filter}`);
  const half = side >> 1;
  return Array.from({ length: side * side }, (_, i) => `${(i % side) - half}, ${Math.floor(i / side) - half}`);
}

/** The cell under a pixel of the picture. It changes nothing about how the automaton goes on. */
export function reportCell(grid: CellGrid, pixel: number[]): CellReport {
  const { turned: automaton, size, pixels, cells } = grid;
  const { channels } = automaton;
  const across = pixels.width / size.width;
  const down = pixels.height / size.height;
  const x = Math.max(0, Math.min(size.width - 1, Math.floor((pixel[0] + 0.5) / across)));
  const y = Math.max(0, Math.min(size.height - 1, Math.floor((pixel[1] + 0.5) / down)));
  const cell = y * size.width + x;
  const stateIn = (all: Float32Array): number[] => [...all.subarray(cell * lanesOf(automaton)).subarray(0, channels)];
  const perceived = perceptionAt(automaton, cells, size, x, y);
  const next = grid.peek();
  return {
    x,
    y,
    box: { left: x * across, top: y * down, width: across, height: down },
    state: stateIn(cells),
    perceived: perceivedNames(automaton).map((name, i) => ({
      name,
      values: perceived.slice(i * channels, (i + 1) * channels),
    })),
    byNeighbour: automaton.perception.method === 'convolution',
    scales: scalesOf(automaton),
    update: updateFor(automaton, perceived),
    fired: grid.mask && grid.mask[cell] === 1,
    fires: next.mask[cell] === 1,
    next: stateIn(next.cells),
    reseeded: next.reseeded.has(cell),
    limit: automaton.limit,
    decoded: automaton.decoder !== undefined,
  };
}
