// Refuses a formula that would run out of memory or seem to hang, before it starts.
import { formatBytes } from '../errors.ts';
import type { Program } from './compile.ts';
import { shapeArguments, type ValueType } from './infer.ts';
import { shapeText, sizeOf } from './shapes.ts';
import { SIGNATURES } from './signatures.ts';
import { FormulaError } from './syntax.ts';

/** Arithmetic operations in one evaluation: some seconds on one core. */
const MAX_WORK = 1e11;
/** What it takes to start one operation on one layer, however small. */
const OVERHEAD = 2e6;

/** Every value is held until the gradient has been taken. Temporaries are not counted: the allocator reports those. */
export function assertAffordable(
  { instructions, needed }: Program,
  types: readonly ValueType[],
  batchOf: (index: number) => number,
  availableBytes: number,
): void {
  let bytes = 0;
  let work = 0;
  for (const [index, instruction] of instructions.entries()) {
    const { layers, complex, constants } = types[index];
    if (!needed[index] || instruction.kind !== 'call' || constants || ['layer', 'stop'].includes(instruction.name))
      continue;
    for (const [layer, { shape }] of layers.entries()) {
      const values = batchOf(index) * sizeOf(shape) * (complex ? 2 : 1);
      const shapes = shapeArguments(instruction, types, layer);
      const own = SIGNATURES[instruction.name].work?.(shapes) ?? sizeOf(shapes.maps[0]);
      bytes += 4 * values;
      work += OVERHEAD + values + batchOf(index) * own;
      if (bytes > availableBytes)
        throw new FormulaError(
          `With these ${shapeText(shape)} values the formula needs ${formatBytes(bytes)} of memory, and ${formatBytes(availableBytes)} is available. Use smaller pictures or fewer layers.`,
          instruction,
        );
      if (work > MAX_WORK)
        throw new FormulaError(
          `Up to here the formula takes over ${MAX_WORK / 1e9} billion operations a step, which is the most allowed. Use smaller pictures or fewer layers.`,
          instruction,
        );
    }
  }
}
