// Whether a formula can be computed on blocks of a large picture, and with what margin.
import type { Program } from './compile.ts';
import { POSITIONS } from './shapes.ts';
import { SIGNATURES } from './signatures.ts';

interface Extent {
  reach: number;
  /** It may have the picture's positions. Any input may. */
  spatial: boolean;
  /** NaN unless it follows from the text alone. */
  constant: number;
}

/** How many positions away a formula reads before it sums. Infinity if it needs whole maps. */
export function reachOf({ instructions, needed }: Program): number {
  const extents: Extent[] = [];
  for (const instruction of instructions) {
    if (instruction.kind !== 'call') {
      const constant = instruction.kind === 'number' ? instruction.value : NaN;
      extents.push({ reach: 0, spatial: instruction.kind === 'input', constant });
      continue;
    }
    const signature = SIGNATURES[instruction.name];
    const { takes, axes: defaultAxes = [] } = signature;
    const axes = instruction.axes ?? defaultAxes;
    const operands = instruction.operands.map((index) => extents[index]);
    const numbers = operands.filter((_, i) => takes[i].kind === 'number').map(({ constant }) => constant);
    const spatial = operands.some((operand, i) => operand.spatial && ['map', 'like'].includes(takes[i].kind));
    // Blocks keep the exemplar's sums from step to step, which new draws would outdate.
    const needsWhole = signature.random === true || (instruction.name === '@' && operands[1].spatial);
    const own = needsWhole ? Infinity : spatial ? (signature.reach?.(numbers, axes) ?? 0) : 0;
    const sumsUp = signature.tiles === 'reduced' && POSITIONS.every((axis) => axes.includes(axis));
    extents.push({
      reach: (Number.isNaN(own) ? Infinity : own) + Math.max(0, ...operands.map(({ reach }) => reach)),
      spatial: spatial && !signature.statistic && !sumsUp,
      constant: signature.fold?.(...operands.map(({ constant }) => constant)) ?? NaN,
    });
  }
  return Math.max(0, ...extents.filter((_, index) => needed[index]).map(({ reach }) => reach));
}
