// The state of a running automaton, in kernel memory on every backend.
import type { Bitmap, Size } from '../image/bitmap.ts';
import { Arena } from '../kernels/arena.ts';
import { Random } from '../random.ts';
import { rotatedFilters } from './filters.ts';
import { FusedRule } from './fused-rule.ts';
import { type Grid, nextMask } from './masks.ts';
import { type Automaton, coloursOf, lanesOf, seedCells } from './model.ts';

/** Rotation needs the Sobel filters, which only fixed perception has. */
export function canTurn({ perception }: Automaton): boolean {
  return perception.method === 'fixed';
}

export class CellGrid {
  /** [height, width, lanes] */
  cells: Float32Array;
  /** The last update's mask. */
  mask: Uint8Array | undefined;
  updates = 0;
  private spare: Float32Array;
  private rule: FusedRule;
  private degrees = 0;
  private readonly arena = new Arena();
  private readonly grid: Grid;
  private readonly random: Random;

  constructor(
    readonly automaton: Automaton,
    readonly size: Size,
    seed: number,
  ) {
    const length = size.width * size.height * lanesOf(automaton);
    this.grid = { batch: 1, width: size.width, height: size.height };
    this.random = Random.seeded(seed);
    this.cells = seedCells(automaton, this.arena.floats(length), this.random);
    this.spare = this.arena.floats(length);
    this.rule = new FusedRule(automaton, this.grid);
  }

  turnTo(degrees: number): void {
    const { automaton } = this;
    if (degrees === this.degrees || !canTurn(automaton)) return;
    this.rule.dispose();
    this.rule = new FusedRule({ ...automaton, filters: rotatedFilters(automaton.filters, degrees) }, this.grid);
    this.degrees = degrees;
  }

  update(): void {
    this.mask = nextMask(this.automaton.rule, this.grid, this.random, this.mask);
    this.rule.forward(this.cells.byteOffset, this.mask, this.spare.byteOffset);
    [this.cells, this.spare] = [this.spare, this.cells];
    this.updates++;
  }

  /** Reseeds the cells for which `hit` is true. */
  erase(hit: (x: number, y: number) => boolean): void {
    const { width, height } = this.size;
    const lanes = lanesOf(this.automaton);
    for (let y = 0, at = 0; y < height; y++)
      for (let x = 0; x < width; x++, at += lanes)
        if (hit(x, y)) seedCells(this.automaton, this.cells.subarray(at, at + lanes), this.random);
  }

  /** Whether any value is not finite, as can happen with a half-trained automaton. */
  hasDiverged(): boolean {
    return !this.cells.every(Number.isFinite);
  }

  picture(): Bitmap {
    const { width, height } = this.size;
    return { width, height, data: coloursOf(this.automaton, this.cells) };
  }

  dispose(): void {
    this.rule.dispose();
    this.arena.dispose();
  }
}
