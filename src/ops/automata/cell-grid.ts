// The state of a running automaton, in kernel memory on every backend.
import type { Bitmap, Size } from '../image/bitmap.ts';
import { Arena } from '../kernels/arena.ts';
import { Random } from '../random.ts';
import { rotatedFilters } from './filters.ts';
import { FusedRule } from './fused-rule.ts';
import { type Grid, nextMask } from './masks.ts';
import { type Automaton, cellSizeOf, lanesOf, RESEED_RADIUS, seedCells } from './model.ts';
import { pictureOf } from './picture.ts';
import { hasDerivativeFilters } from './resolution.ts';

/** The cells under a picture. If it is not a whole number of them, a decoder stretches them a little. */
export function cellsUnder(automaton: Automaton, { width, height }: Size): Size {
  const cellsAlong = (side: number): number => Math.max(1, Math.floor(side / cellSizeOf(automaton)));
  return { width: cellsAlong(width), height: cellsAlong(height) };
}

export class CellGrid {
  /** In cells. */
  readonly size: Size;
  /** [height, width, lanes] */
  cells: Float32Array;
  /** The last update's mask. */
  mask: Uint8Array | undefined;
  updates = 0;
  /** How often a cell was beyond the automaton's bound. */
  reseeded = 0;
  /** The automaton with its filters as they are turned now. */
  turned: Automaton;
  private spare: Float32Array;
  private rule: FusedRule;
  private degrees = 0;
  private readonly arena = new Arena();
  private readonly grid: Grid;
  private readonly random: Random;

  constructor(
    readonly automaton: Automaton,
    /** The size of its picture. */
    readonly pixels: Size,
    seed: number,
  ) {
    const size = (this.size = cellsUnder(automaton, pixels));
    const length = size.width * size.height * lanesOf(automaton);
    this.grid = { batch: 1, width: size.width, height: size.height };
    this.random = Random.seeded(seed);
    this.cells = seedCells(automaton, this.arena.floats(length), this.random);
    this.spare = this.arena.floats(length);
    this.turned = automaton;
    this.rule = new FusedRule(automaton, this.grid);
  }

  turnTo(degrees: number): void {
    const { automaton } = this;
    if (degrees === this.degrees || !hasDerivativeFilters(automaton)) return;
    this.rule.dispose();
    this.turned = { ...automaton, filters: rotatedFilters(automaton.filters, degrees) };
    this.rule = new FusedRule(this.turned, this.grid);
    this.degrees = degrees;
  }

  update(): void {
    const { mask, diverged } = this.writeNext(this.random);
    [this.cells, this.spare] = [this.spare, this.cells];
    this.mask = mask;
    this.reseeded += diverged;
    this.updates++;
  }

  /** What the next update will give, and which cells it will seed afresh. `cells` is valid until the next call. */
  peek(): { cells: Float32Array; mask: Uint8Array; reseeded: Set<number> } {
    const reseeded = new Set<number>();
    const { mask } = this.writeNext(new Random(this.random.state), reseeded);
    return { cells: this.spare, mask, reseeded };
  }

  /** Writes the next state into the spare array. */
  private writeNext(random: Random, reseeded?: Set<number>): { mask: Uint8Array; diverged: number } {
    const { rule, bound } = this.automaton;
    const mask = nextMask(rule, this.grid, random, this.mask);
    this.rule.forward(this.cells.byteOffset, mask, this.spare.byteOffset);
    return { mask, diverged: bound ? this.reseedBeyond(bound, random, reseeded) : 0 };
  }

  /** On a large grid a rare cell diverges, and would take its neighbours with it. */
  private reseedBeyond(bound: number, random: Random, reseeded?: Set<number>): number {
    const { spare: cells, automaton } = this;
    let diverged = 0;
    const { width, height } = this.size;
    const lanes = lanesOf(automaton);
    const around = (centre: number, side: number): number[] =>
      Array.from({ length: 2 * RESEED_RADIUS + 1 }, (_, i) => (centre + i + RESEED_RADIUS * (side - 1)) % side);
    for (let i = 0; i < cells.length; i++) {
      if (Math.abs(cells[i]) <= bound) continue;
      const cell = Math.floor(i / lanes);
      for (const y of around(Math.floor(cell / width), height))
        for (const x of around(cell % width, width)) {
          seedCells(automaton, cells.subarray((y * width + x) * lanes, (y * width + x + 1) * lanes), random);
          reseeded?.add(y * width + x);
        }
      diverged++;
    }
    return diverged;
  }

  /** Reseeds the cells for which `hit` is true of the pixel at their centre. */
  erase(hit: (x: number, y: number) => boolean): void {
    const { width, height } = this.size;
    const lanes = lanesOf(this.automaton);
    const across = (x: number): number => Math.floor(((x + 0.5) * this.pixels.width) / width);
    const down = (y: number): number => Math.floor(((y + 0.5) * this.pixels.height) / height);
    for (let y = 0, at = 0; y < height; y++)
      for (let x = 0; x < width; x++, at += lanes)
        if (hit(across(x), down(y))) seedCells(this.automaton, this.cells.subarray(at, at + lanes), this.random);
  }

  /** Whether any value is not finite, as can happen with a half-trained automaton. */
  hasDiverged(): boolean {
    return !this.cells.every(Number.isFinite);
  }

  /** The top left `part` of the picture. */
  picture(part: Size = this.pixels): Bitmap {
    return pictureOf(this.automaton, this.cells, this.size, this.pixels, part);
  }

  dispose(): void {
    this.rule.dispose();
    this.arena.dispose();
  }
}
