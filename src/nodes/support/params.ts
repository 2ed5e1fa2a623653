// Parameters that several nodes share.
import {
  axes,
  type AxesParam,
  choice,
  type ChoiceParam,
  integer,
  number,
  type NumberParam,
} from '../../graph-runtime/params.ts';
import type { Scaling } from '../../ops/losses/common.ts';
import type { Schedule } from '../../ops/optimizers/schedules.ts';
import type { PatternName } from '../../ops/patterns/index.ts';

export const MAX_SIDE = 4096;
/** For whole photos, and for the methods that copy from them. */
export const MAX_LARGE_SIDE = 8192;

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

export function tile(): AxesParam {
  return axes({
    label: 'Tile',
    help: 'Makes opposite edges continue each other, so that copies join without a seam: on all sides, only left to right (x), or only top to bottom (y).',
    default: true,
  });
}

export function stepCount(label: string, help: string, value: number): NumberParam {
  return integer({ label, help, default: value, min: 1, max: 100_000, slider: [10, 5000], logarithmic: true });
}

export function learningRate(help: string, value: number, slider: [number, number]): NumberParam {
  return number({ label: 'Learning rate', help, default: value, min: 1e-6, max: 1, slider, logarithmic: true });
}

export function schedule(
  usual: Schedule,
  steps: number,
  when: NumberParam['when'] = {},
): { schedule: ChoiceParam<Schedule>; scheduleSteps: NumberParam } {
  const help =
    'The steps that the schedule takes; then the rate stays low. It is apart from Steps, so that a run can be lengthened.';
  return {
    schedule: choice({
      label: 'Schedule',
      help: 'How the learning rate falls: smoothly to a fiftieth, steadily to a tenth, or to 0.3 times at half of the way and again at its end.',
      options: { constant: 'Constant', cosine: 'Cosine', exponential: 'Exponential', stairs: 'Stairs' },
      default: usual,
      when,
    }),
    scheduleSteps: {
      ...stepCount('Falls over', help, steps),
      when: { ...when, schedule: ['cosine', 'exponential', 'stairs'] },
    },
  };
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
