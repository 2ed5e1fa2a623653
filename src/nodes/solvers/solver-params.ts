import { choice, type ChoiceParam, integer, number, type NumberParam } from '../../graph-runtime/node-api/params.ts';
import type { Schedule } from '../../ops/optimizers/schedules.ts';

export function stepCount(label: string, help: string, value: number): NumberParam {
  return integer({ label, help, default: value, min: 1, max: 100_000, slider: [10, 5000], logarithmic: true });
}

export function learningRate(help: string, value: number, slider: [number, number]): NumberParam {
  return number({ label: 'Learning rate', help, default: value, min: 1e-6, max: 1, slider, logarithmic: true });
}

export function schedule(
  defaultValue: Schedule,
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
      default: defaultValue,
      when,
    }),
    scheduleSteps: {
      ...stepCount('Falls over', help, steps),
      when: { ...when, schedule: ['cosine', 'exponential', 'stairs'] },
    },
  };
}
