// An automaton packed for the kernels. The plan's layout is in kernels/assembly/cell-plan.ts.
import { Arena } from '../kernels/arena.ts';
import { roundUp } from '../kernels/matrix.ts';
import { kernels, split, type Work } from '../kernels/pool.ts';
import { combine } from '../kernels/vector.ts';
import { areDefaultFilters } from './filters.ts';
import { cellsIn, type Grid } from './masks.ts';
import { type Automaton, type Dense, isRectified, lanesOf, paddedInputIndex } from './model.ts';

const PLANE_BYTES = 1056 * 32;
/** Scratch before the planes: the cell lists and the ReLU masks. */
const LIST_BYTES = 512 + 2048;
const MIN_CELLS = 256;
/** Each task has its own copy of the gradient. */
const MAX_TASKS = 64;

interface PackedLayer {
  dense: Dense;
  inputs: number;
  outputs: number;
  rectified: boolean;
  /** The packed row of each row of the weights. */
  rowOf: (input: number) => number;
  /** Offset in floats of its transposed gradient within a task's sums. */
  sums: number;
}

function wordsOf(...floats: number[]): Int32Array {
  return new Int32Array(Float32Array.from(floats).buffer);
}

/** Works on cells in kernel memory, given by address. */
export class FusedRule {
  private readonly arena = new Arena();
  private readonly layers: PackedLayer[];
  private readonly sumsLength: number;
  private readonly plan: number;
  private readonly mask: Uint8Array;
  private readonly work: Work & { size: number };
  private training: { dPerception: number; sums: Float32Array } | undefined;

  constructor(
    private readonly automaton: Automaton,
    private readonly grid: Grid,
  ) {
    const { perception, filters, limit } = automaton;
    const lanes = lanesOf(automaton);
    const count = cellsIn(grid);
    let sums = 16 * perception.side ** 2;
    this.layers = automaton.layers.map((dense, index) => {
      const rowOf = (row: number): number => paddedInputIndex(automaton, index, row);
      const inputs = roundUp(rowOf(dense.inputs), 8);
      const outputs = roundUp(dense.outputs, 8);
      sums += (inputs + 1) * outputs;
      const rectified = isRectified(automaton, index);
      return { dense, inputs, outputs, rectified, rowOf, sums: sums - (inputs + 1) * outputs };
    });
    this.sumsLength = sums;
    const words = [
      ...[grid.width, grid.height, lanes, perception.side, filters.length && this.stored(filters)],
      ...[Number(perception.method === 'learned'), Number(areDefaultFilters(filters)), this.layers.length],
      ...wordsOf(limit || Infinity),
      ...this.layers.flatMap((layer) => this.pack(layer)),
    ];
    const plan = this.arena.integers(words.length);
    plan.set(words);
    this.plan = plan.byteOffset;
    const { buffer, byteOffset } = this.arena.integers(Math.ceil(count / 4));
    this.mask = new Uint8Array(buffer, byteOffset, count);
    const scratch = LIST_BYTES + (this.layers.length + 2) * PLANE_BYTES;
    this.work = { ...split(count, Math.max(MIN_CELLS, count / MAX_TASKS)), scratch };
  }

  /** Size of the tape on which `forward` saves the hidden activations, so that `backward` need not recompute them. */
  get tapeBytes(): number {
    return this.layers.slice(1).reduce((sum, { inputs }) => sum + 4 * inputs * this.mask.length, 0);
  }

  forward(cells: number, mask: Uint8Array, next: number, tape = 0): void {
    const { work, plan } = this;
    this.mask.set(mask);
    kernels().run('updateCells', work, plan, this.mask.byteOffset, cells, next, tape, mask.length, work.size);
  }

  /** Backward pass of one update: writes `dCells` from `dNext`, and accumulates the parameter gradients. */
  backward(cells: number, mask: Uint8Array, dNext: number, dCells: number, tape = 0): void {
    const { work, plan, arena, grid } = this;
    const { dPerception, sums } = (this.training ??= {
      dPerception: arena.floats(mask.length * this.layers[0].inputs).byteOffset,
      sums: arena.floats(work.tasks * this.sumsLength),
    });
    this.mask.set(mask);
    const fired = this.mask.byteOffset;
    const totals = [sums.byteOffset, this.sumsLength * 4] as const;
    kernels().run(
      'updateCellsGradient',
      work,
      plan,
      fired,
      cells,
      dNext,
      dPerception,
      tape,
      ...totals,
      mask.length,
      work.size,
    );
    const lines = grid.batch * grid.height;
    const lineWork = { ...split(lines, MIN_CELLS / grid.width), scratch: 4 * grid.width };
    kernels().run('perceiveBackward', lineWork, plan, fired, dPerception, dNext, dCells, lines, lineWork.size);
  }

  /** The accumulated parameter gradients, in the order of `parametersOf`. */
  gradients(): Float32Array[] {
    const { sumsLength, automaton } = this;
    const total = this.arena.floats(sumsLength);
    const sums = this.training?.sums ?? total.subarray(0, 0);
    for (let at = 0; at < sums.byteLength; at += sumsLength * 4)
      combine(total.byteOffset, 1, total.byteOffset, 1, sums.byteOffset + at, sumsLength);
    const filters = automaton.filters.map((_, i) => total.subarray(4 * i, 4 * i + 4).reduce((a, b) => a + b));
    return [
      ...(automaton.perception.method === 'learned' ? [filters] : []),
      ...this.layers.flatMap(({ dense, inputs, outputs, rowOf, sums: start }) => {
        const weights = new Float32Array(dense.weights.length);
        for (let input = 0; input < dense.inputs; input++) {
          const row = start + rowOf(input);
          for (let column = 0; column < dense.outputs; column++)
            weights[input * dense.outputs + column] = total[row + column * inputs];
        }
        const bias = start + inputs * outputs;
        return dense.bias ? [weights, total.slice(bias, bias + dense.outputs)] : [weights];
      }),
    ];
  }

  dispose(): void {
    this.arena.dispose();
  }

  private stored(values: Float32Array, length = values.length): number {
    const copy = this.arena.floats(length);
    copy.set(values);
    return copy.byteOffset;
  }

  private pack({ dense, inputs, outputs, rectified, rowOf, sums }: PackedLayer): number[] {
    const forward = this.arena.floats(inputs * outputs);
    const backward = this.arena.floats(inputs * outputs);
    for (let input = 0; input < dense.inputs; input++) {
      const row = rowOf(input);
      for (let column = 0; column < dense.outputs; column++) {
        const weight = dense.weights[input * dense.outputs + column];
        forward[(column & ~7) * inputs + row * 8 + (column & 7)] = weight;
        backward[rectified ? column * inputs + row : (row & ~7) * outputs + column * 8 + (row & 7)] = weight;
      }
    }
    const bias = this.stored(dense.bias ?? new Float32Array(), outputs);
    const high = this.automaton.limit || Infinity;
    const bounds = wordsOf(rectified ? 0 : -high, high);
    return [inputs, outputs, forward.byteOffset, backward.byteOffset, bias, Number(rectified), sums * 4, ...bounds];
  }
}
