import type { Point } from './homography.ts';

export function length([x, y]: Point): number {
  return Math.sqrt(x * x + y * y);
}

export function dot(a: Point, b: Point): number {
  return a[0] * b[0] + a[1] * b[1];
}

export function cross(a: Point, b: Point): number {
  return a[0] * b[1] - a[1] * b[0];
}

export function scaled([x, y]: Point, factor: number): Point {
  return [x * factor, y * factor];
}

/** i·a + j·b */
export function combination(i: number, a: Point, j: number, b: Point): Point {
  return [i * a[0] + j * b[0], i * a[1] + j * b[1]];
}

export function distance(a: Point, b: Point): number {
  return length(combination(1, a, -1, b));
}

/** The shortest basis of the same lattice, shorter vector first (Lagrange's reduction). */
export function reduceBasis(a: Point, b: Point): [Point, Point] {
  for (;;) {
    if (length(a) > length(b)) [a, b] = [b, a];
    const share = dot(a, b) / dot(a, a);
    if (!(Math.abs(share) > 0.5 + 1e-9)) return [a, b];
    b = combination(-Math.round(share), a, 1, b);
  }
}

/** The signed angle from an axis to a direction, within a quarter turn. */
export function angleFromAxis([x, y]: Point, axis: 'x' | 'y'): number {
  return axis === 'x' ? Math.atan(y / x) : Math.atan(-x / y);
}

export const DEGREE = Math.PI / 180;
