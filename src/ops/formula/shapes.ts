// Every value is a map on each of its layers. A number is a map of 1×1×1, and a matrix a map with one channel.
import { InputError } from '../errors.ts';

export const AXES = ['height', 'width', 'channels'] as const;
export type Axis = (typeof AXES)[number];
export type Shape = Record<Axis, number>;

export const POSITIONS: readonly Axis[] = ['height', 'width'];
export const ONE: Shape = { height: 1, width: 1, channels: 1 };

/** The words that name axes. */
export const AXIS_WORDS = new Map<string, readonly Axis[]>([
  ['positions', POSITIONS],
  ...AXES.map((axis) => [axis, [axis]] as const),
]);

export const CONSTANTS = new Map([['pi', Math.PI]]);

/** No value and no input may have one of these names. */
export const RESERVED_NAMES = [...AXIS_WORDS.keys(), ...CONSTANTS.keys()];

export function shapeText({ height, width, channels }: Shape): string {
  return `${width}×${height}×${channels}`;
}

export function sizeOf(shape: Shape, axes: readonly Axis[] = AXES): number {
  return axes.reduce((size, axis) => size * shape[axis], 1);
}

export function reduced(shape: Shape, axes: readonly Axis[]): Shape {
  return { ...shape, ...Object.fromEntries(axes.map((axis) => [axis, 1])) };
}

export function matrix(rows: number, columns: number): Shape {
  return { height: rows, width: columns, channels: 1 };
}

export function mismatch(x: Shape, y: Shape): InputError {
  return new InputError(
    `One side is ${shapeText(x)} and the other ${shapeText(y)} (width × height × channels). Crop them alike, or compare a statistic such as gram().`,
  );
}

/** A side of 1 is repeated to fit the other. */
export function broadcast(x: Shape, y: Shape): Shape {
  if (AXES.some((axis) => x[axis] !== y[axis] && x[axis] !== 1 && y[axis] !== 1)) throw mismatch(x, y);
  const [height, width, channels] = AXES.map((axis) => Math.max(x[axis], y[axis]));
  return { height, width, channels };
}

export function assertMatrix(shape: Shape): void {
  if (shape.channels !== 1)
    throw new InputError(`That takes a matrix, such as gram(x), and this is a map of ${shapeText(shape)}.`);
}

export function assertSamePositions(x: Shape, y: Shape): void {
  if (POSITIONS.some((axis) => x[axis] !== y[axis])) throw mismatch(x, y);
}
