// Training on a few labelled points. It is meant not to converge: each step is another texture.
import { Evaluator, type SineNetwork } from './network.ts';

/** A label for a point of a square whose last row and column are `last`: +1, −1, or 0 for no point. */
type Figure = (x: number, y: number, last: number) => number;

function ring(distance: (dx: number, dy: number) => number, label: (dx: number, dy: number) => boolean): Figure {
  return (x, y, last) => {
    const dx = x - last / 2;
    const dy = y - last / 2;
    const beyond = distance(dx, dy) - last / 2;
    return beyond > -0.5 && beyond <= 0.5 ? (label(dx, dy) ? 1 : -1) : 0;
  };
}

export const FIGURES = {
  square: (x, y, last): number => (y === 0 || y === last ? 1 : x === 0 || x === last ? -1 : 0),
  circle: ring(Math.hypot, (dx, dy) => Math.abs(dy) > Math.abs(dx)),
  diamond: ring(
    (dx, dy) => Math.abs(dx) + Math.abs(dy),
    (dx, dy) => dx * dy > 0,
  ),
  cross: (x, y, last): number => (y === last >> 1 ? 1 : x === last >> 1 ? -1 : 0),
  diagonals: (x, y, last): number => (x === y ? 1 : x === last - y ? -1 : 0),
  none: (): number => 0,
} satisfies Record<string, Figure>;

export interface SeedPoint {
  x: number;
  y: number;
  label: number;
}

/** Bright pixels are +1 and dark ones −1. Those near mid-grey are no points. */
export function pointsOf(grey: Float32Array, width: number): SeedPoint[] {
  const points: SeedPoint[] = [];
  grey.forEach((value, i) => {
    if (Math.abs(value - 0.5) > 0.25)
      points.push({ x: i % width, y: Math.floor(i / width), label: Math.sign(value - 0.5) });
  });
  return points;
}

/** One step of full-batch descent on ½ Σ (z − y)². */
export function descend(
  network: SineNetwork,
  points: SeedPoint[],
  learningRate: number,
): { numbers: Float32Array; error: number; movement: number } {
  const evaluator = new Evaluator(network);
  const gradient = new Float64Array(network.numbers.length);
  let error = 0;
  for (const { x, y, label } of points) {
    const residual = evaluator.at(x, y) - label;
    evaluator.addGradient(residual, gradient);
    error += (residual * residual) / 2;
  }
  const numbers = network.numbers.map((value, i) => value - learningRate * gradient[i]);
  return { numbers, error, movement: learningRate * Math.sqrt(gradient.reduce((sum, g) => sum + g * g, 0)) };
}

/** Steps over which the movement is averaged, since it comes in bursts. */
const WINDOW = 10;
const SETTLED_RATIO = 0.25;

/** The step from which the movement stays below a quarter of its peak; 0 if it is still above at the end. */
export function generationPeriod(movements: number[]): number {
  const sums = movements.map((_, step) => movements.slice(step, step + WINDOW).reduce((sum, next) => sum + next));
  const peak = sums.reduce((most, sum) => Math.max(most, sum), 0);
  const period = sums.findLastIndex((sum) => sum > SETTLED_RATIO * peak) + 1;
  return period + WINDOW <= movements.length ? period : 0;
}
