// A tiny dense network from pixel coordinates to grey, with periodic units.
import type { Random } from '../random.ts';
import { tilesAlong, type Tiling } from '../values.ts';

interface Activation {
  value: (u: number) => number;
  derivative: (u: number) => number;
  period: number;
}

const { sin, cos, PI } = Math;

export const ACTIVATIONS = {
  sine: { value: sin, derivative: cos, period: 2 * PI },
  cosine: { value: cos, derivative: (u): number => -sin(u), period: 2 * PI },
  'amplitude-modulated': {
    value: (u): number => (sin(u) * (2 + cos(u / 2))) / 3,
    derivative: (u): number => (cos(u) * (2 + cos(u / 2)) - (sin(u) * sin(u / 2)) / 2) / 3,
    period: 4 * PI,
  },
  'frequency-modulated': {
    value: (u): number => sin(u + 1.5 * sin(u / 2)),
    derivative: (u): number => cos(u + 1.5 * sin(u / 2)) * (1 + 0.75 * cos(u / 2)),
    period: 4 * PI,
  },
} satisfies Record<string, Activation>;

/** Every unit is activation(GAIN · (Σ w·x − θ)). */
const GAIN = 0.5;
export const MAX_HIDDEN = { layers: 4, units: 64 };

/** The parameters before training and after each step. */
export interface Gallery {
  numbers: Float32Array;
  steps: number;
  /** The step at which the parameter updates have settled; 0 if they never do. */
  period: number;
  picked: number;
}

export interface SineNetwork {
  kind: 'sine';
  hidden: number[];
  activation: keyof typeof ACTIVATIONS;
  /** The parameters, by layer and unit: the unit's weights, then θ. */
  numbers: Float32Array;
  gallery?: Gallery;
}

export function countOfNumbers(hidden: readonly number[]): number {
  return [...hidden, 1].reduce((count, units, layer) => count + units * ((layer > 0 ? hidden[layer - 1] : 2) + 1), 0);
}

export function randomNumbers(hidden: readonly number[], random: Random): Float32Array {
  return new Float32Array(countOfNumbers(hidden)).map(() => 2 * random.next() - 1);
}

export function atStep({ gallery, ...network }: SineNetwork, step: number): SineNetwork {
  const count = network.numbers.length;
  return gallery ? { ...network, numbers: gallery.numbers.slice(step * count, (step + 1) * count) } : network;
}

/** Moves each wave of the first layer to the nearest that fits a whole number of times, so that the picture tiles. */
export function fittedTo(network: SineNetwork, width: number, height: number, tiles: Tiling = true): SineNetwork {
  const { period } = ACTIVATIONS[network.activation];
  const numbers = network.numbers.map((weight, i) => {
    const unit = period / GAIN / (i % 3 === 0 ? width : height);
    return i < 3 * network.hidden[0] && i % 3 < 2 && tilesAlong(tiles, i % 3 === 0 ? 'x' : 'y')
      ? Math.round(weight / unit) * unit
      : weight;
  });
  return { ...network, numbers };
}

/** Runs a network on one point at a time. */
export class Evaluator {
  private readonly sizes: number[];
  /** Of every unit in order, after x and y. */
  private readonly outputs: Float64Array;
  private readonly phases: Float64Array;
  private readonly dOutputs: Float64Array;
  private readonly activation: Activation;

  constructor(private readonly network: SineNetwork) {
    this.sizes = [2, ...network.hidden, 1];
    const units = this.sizes.reduce((sum, size) => sum + size);
    this.outputs = new Float64Array(units);
    this.phases = new Float64Array(units);
    this.dOutputs = new Float64Array(units);
    this.activation = ACTIVATIONS[network.activation];
  }

  /** From −1 to 1. */
  at(x: number, y: number): number {
    const { sizes, outputs, phases, activation } = this;
    const { numbers } = this.network;
    outputs[0] = x;
    outputs[1] = y;
    for (let layer = 1, first = 0, unit = 2, at = 0; layer < sizes.length; first += sizes[layer++ - 1]) {
      for (const end = unit + sizes[layer]; unit < end; unit++) {
        let sum = 0;
        for (let i = 0; i < sizes[layer - 1]; i++) sum += numbers[at++] * outputs[first + i];
        phases[unit] = GAIN * (sum - numbers[at++]);
        outputs[unit] = activation.value(phases[unit]);
      }
    }
    return outputs[outputs.length - 1];
  }

  /** Adds the gradient of `weight` × the latest output. */
  addGradient(weight: number, gradient: Float64Array): void {
    const { sizes, outputs, phases, dOutputs, activation } = this;
    const { numbers } = this.network;
    dOutputs.fill(0);
    let unit = outputs.length - 1;
    let at = numbers.length;
    dOutputs[unit] = weight;
    for (let layer = sizes.length - 1; layer > 0; layer--) {
      const inputs = sizes[layer - 1];
      const first = unit + 1 - sizes[layer] - sizes[layer - 1];
      for (; unit >= first + inputs; unit--) {
        const delta = GAIN * dOutputs[unit] * activation.derivative(phases[unit]);
        gradient[--at] -= delta;
        for (let i = inputs - 1; i >= 0; i--) {
          gradient[--at] += delta * outputs[first + i];
          dOutputs[first + i] += delta * numbers[at];
        }
      }
    }
  }
}

/** Grey in 0..1 for some rows of a picture. `zoom` magnifies it. */
export function drawRows(network: SineNetwork, width: number, top: number, rows: number, zoom = 1): Float32Array {
  const evaluator = new Evaluator(network);
  const grey = new Float32Array(width * rows);
  for (let y = 0, at = 0; y < rows; y++)
    for (let x = 0; x < width; x++) grey[at++] = (evaluator.at(x / zoom, (top + y) / zoom) + 1) / 2;
  return grey;
}

/** The gradient of the parameters, from that of the picture that `drawRows` makes. */
export function gradientOfDrawing(network: SineNetwork, width: number, dPixels: Float32Array): Float32Array {
  const evaluator = new Evaluator(network);
  const gradient = new Float64Array(network.numbers.length);
  dPixels.forEach((dPixel, i) => {
    evaluator.at(i % width, Math.floor(i / width));
    evaluator.addGradient(dPixel / 2, gradient);
  });
  return Float32Array.from(gradient);
}
