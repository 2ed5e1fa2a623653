// Adam for a model's few thousand parameters, as plain data that a checkpoint can hold.

export interface Moments {
  steps: number;
  first: Float32Array[];
  second: Float32Array[];
}

const BETA1 = 0.9;
const BETA2 = 0.999;

export function restingMoments(parameters: Float32Array[]): Moments {
  const zeros = (): Float32Array[] => parameters.map(({ length }) => new Float32Array(length));
  return { steps: 0, first: zeros(), second: zeros() };
}

export function lengthOf(values: Float32Array): number {
  return Math.sqrt(values.reduce((sum, value) => sum + value * value, 0));
}

/** Each gradient is divided by its L2 norm first, so the scale of the loss does not matter. Inputs are not modified. */
export function adamStep(
  parameters: Float32Array[],
  gradients: Float32Array[],
  last: Moments,
  learningRate: number,
): { parameters: Float32Array[]; moments: Moments } {
  const steps = last.steps + 1;
  const scales = gradients.map((gradient) => 1 / (lengthOf(gradient) + 1e-30));
  const blend = (moments: Float32Array[], beta: number, squared: boolean): Float32Array[] =>
    moments.map((values, p) =>
      values.map((value, i) => {
        const g = gradients[p][i] * scales[p];
        return beta * value + (1 - beta) * (squared ? g * g : g);
      }),
    );
  const first = blend(last.first, BETA1, false);
  const second = blend(last.second, BETA2, true);
  const stepSize = (learningRate * Math.sqrt(1 - BETA2 ** steps)) / (1 - BETA1 ** steps);
  return {
    parameters: parameters.map((values, p) =>
      values.map((value, i) => value - (stepSize * first[p][i]) / (Math.sqrt(second[p][i]) + 1e-9)),
    ),
    moments: { steps, first, second },
  };
}
