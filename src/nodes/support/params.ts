// Parameters that several nodes share.
import {
  choice,
  type ChoiceParam,
  integer,
  type NumberParam,
  toggle,
  type ToggleParam,
} from '../../graph-runtime/params.ts';
import type { Scaling } from '../../ops/losses/common.ts';
import type { PatternName } from '../../ops/patterns/index.ts';

export const MAX_SIDE = 4096;

export function seed(): NumberParam {
  return integer({
    label: 'Seed',
    help: 'Another seed gives another picture; the same seed, the same one.',
    default: 1,
    min: 0,
    max: 2 ** 31 - 1,
    seed: true,
  });
}

export function side(label: string, help: string, value: number, max = MAX_SIDE): NumberParam {
  return integer({
    label,
    help,
    default: value,
    min: 1,
    max,
    unit: 'px',
    slider: [16, Math.min(max, 1024)],
    logarithmic: true,
  });
}

export function size(value: number, max?: number): { width: NumberParam; height: NumberParam } {
  return { width: side('Width', 'Of the result.', value, max), height: side('Height', 'Of the result.', value, max) };
}

export function tile(): ToggleParam {
  return toggle({
    label: 'Tile',
    help: 'Makes opposite edges continue each other, so that copies join without a seam.',
    default: true,
  });
}

export function scaling(relative: string): ChoiceParam<Scaling> {
  return choice({
    label: 'Scaling',
    help: `Relative ${relative}, so that weights mean what they look like. Paper gives the published formula.`,
    options: { relative: 'Relative', paper: 'Paper' },
    default: 'relative',
  });
}

export const PATTERN_LABELS: Record<PatternName, string> = {
  pebbles: 'Pebbles',
  bricks: 'Bricks',
  weave: 'Weave',
  'leaf-veins': 'Leaf veins',
  bubbles: 'Bubbles',
  checkerboard: 'Checkerboard',
};
