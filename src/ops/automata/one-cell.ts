// The perception and the update of a single cell, in plain loops.
import type { Size } from '../image/bitmap.ts';
import { resizeTaps } from '../tensor/taps.ts';
import { type Automaton, coarserSide, isRectified, lanesOf, scalesOf } from './model.ts';

/** The values at each place of a grid. */
type Grid = Size & { at: (x: number, y: number) => number[] };

function limited({ limit }: Automaton, value: number): number {
  return limit ? Math.max(-limit, Math.min(limit, value)) : value;
}

/** Linear resizing on a torus. A place is computed when it is first read. */
function resized(from: Grid, { width, height }: Size): Grid {
  const across = resizeTaps(from.width, width, 'linear', 'wrap').rows;
  const down = resizeTaps(from.height, height, 'linear', 'wrap').rows;
  const known = new Map<number, number[]>();
  const at = (x: number, y: number): number[] => {
    let sums = known.get(y * width + x);
    if (sums) return sums;
    for (const [v, rowWeight] of down[y])
      for (const [u, weight] of across[x])
        sums = from.at(u, v).map((value, i) => (sums?.[i] ?? 0) + rowWeight * weight * value);
    known.set(y * width + x, sums ?? []);
    return sums ?? [];
  };
  return { width, height, at };
}

/** The states around a place, row by row. */
function neighbours({ width, height, at }: Grid, side: number, x: number, y: number): number[][] {
  const wrap = (centre: number, offset: number, size: number): number =>
    (centre + offset - (side >> 1) + side * size) % size;
  return Array.from({ length: side * side }, (_, i) =>
    at(wrap(x, i % side, width), wrap(y, Math.floor(i / side), height)),
  );
}

/** [filter, channel] at each place: the sum over `scales` scales. */
function summedPerception(automaton: Automaton, state: Grid, scales: number): Grid {
  const { channels, filters, perception } = automaton;
  const shrunk = { width: coarserSide(state.width), height: coarserSide(state.height) };
  const coarser =
    scales > 1 ? resized(summedPerception(automaton, resized(state, shrunk), scales - 1), state) : undefined;
  const at = (x: number, y: number): number[] => {
    const around = neighbours(state, perception.side, x, y);
    const start = coarser?.at(x, y) ?? Array<number>(4 * channels).fill(0);
    return start.map((coarse, i) =>
      around.reduce((sum, cell, tap) => sum + filters[4 * tap + Math.floor(i / channels)] * cell[i % channels], coarse),
    );
  };
  return { width: state.width, height: state.height, at };
}

/** The first layer's inputs for the cell at (x, y). `cells` is [height, width, lanes]. */
export function perceptionAt(automaton: Automaton, cells: Float32Array, size: Size, x: number, y: number): number[] {
  const { channels, perception } = automaton;
  const lanes = lanesOf(automaton);
  const at = (u: number, v: number): number[] => [
    ...cells.subarray((v * size.width + u) * lanes).subarray(0, channels),
  ];
  const state = { width: size.width, height: size.height, at };
  if (perception.method === 'convolution') return neighbours(state, perception.side, x, y).flat();
  const scales = scalesOf(automaton);
  return summedPerception(automaton, state, scales)
    .at(x, y)
    .map((sum) => limited(automaton, sum / scales));
}

/** What the network adds to a cell's state, if the cell fires. */
export function updateFor(automaton: Automaton, perceived: number[]): number[] {
  return automaton.layers.reduce(
    (inputs, { outputs, weights, bias }, layer) =>
      Array.from({ length: outputs }, (_, unit) => {
        const sum = inputs.reduce((total, input, i) => total + input * weights[i * outputs + unit], bias?.[unit] ?? 0);
        return limited(automaton, isRectified(automaton, layer) ? Math.max(0, sum) : sum);
      }),
    perceived,
  );
}
