// A trained automaton, running. It stays in kernel memory whatever the backend.
import type { Bitmap, Size } from '../image/bitmap.ts';
import { Arena } from '../kernels/arena.ts';
import { Random } from '../random.ts';
import { rotatedFilters } from './filters.ts';
import { FusedRule } from './fused-rule.ts';
import { type Grid, nextMask } from './masks.ts';
import { type Automaton, coloursOf, lanesOf, seedCells } from './model.ts';

/** Only the fixed filters are known to be slopes. */
export function canTurn({ perception }: Automaton): boolean {
  return perception.method === 'fixed';
}

export class CellGrid {
  /** [height, width, lanes] */
  cells: Float32Array;
  /** Of the last update. */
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

  /** Makes new cells of those that `hit` picks. */
  erase(hit: (x: number, y: number) => boolean): void {
    const { width, height } = this.size;
    const lanes = lanesOf(this.automaton);
    for (let y = 0, at = 0; y < height; y++)
      for (let x = 0; x < width; x++, at += lanes)
        if (hit(x, y)) seedCells(this.automaton, this.cells.subarray(at, at + lanes), this.random);
  }

  /** Whether the cells have run away to infinity, as those of a half-trained automaton can. */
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
