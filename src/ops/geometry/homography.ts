// Projective maps of the plane (Hartley and Zisserman 2004, chapters 2 and 4).
import type { Size } from '../image/bitmap.ts';

/** A 3×3 matrix, row by row, that acts on columns (x, y, 1). */
export type Homography = readonly number[];
export type Point = readonly [x: number, y: number];

export const IDENTITY: Homography = [1, 0, 0, 0, 1, 0, 0, 0, 1];
/** Clockwise from the top left, with y pointing down. */
export const UNIT_SQUARE: readonly Point[] = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];

export function scaling(x: number, y = x): Homography {
  return [x, 0, 0, 0, y, 0, 0, 0, 1];
}

export function translation(x: number, y: number): Homography {
  return [1, 0, x, 0, 1, y, 0, 0, 1];
}

/** Sends (1, 0) to origin + a, and (0, 1) to origin + b. */
export function affine(a: Point, b: Point, origin: Point = [0, 0]): Homography {
  return [a[0], b[0], origin[0], a[1], b[1], origin[1], 0, 0, 1];
}

export function sharesToPixels({ width, height }: Size): Homography {
  return scaling(width, height);
}

export function pixelsToShares({ width, height }: Size): Homography {
  return scaling(1 / width, 1 / height);
}

/** The matrix product: the last map is applied first. */
export function compose(...maps: Homography[]): Homography {
  return maps.reduce((a, b) =>
    a.map((_, i) => {
      const row = i - (i % 3);
      const column = i % 3;
      return a[row] * b[column] + a[row + 1] * b[column + 3] + a[row + 2] * b[column + 6];
    }),
  );
}

export function invert([a, b, c, d, e, f, g, h, i]: Homography): Homography {
  const determinant = a * (e * i - f * h) + b * (f * g - d * i) + c * (d * h - e * g);
  const adjugate = [
    [e * i - f * h, c * h - b * i, b * f - c * e],
    [f * g - d * i, a * i - c * g, c * d - a * f],
    [d * h - e * g, b * g - a * h, a * e - b * d],
  ];
  return adjugate.flat().map((value) => value / determinant);
}

export function transform(h: Homography, point: Point): Point {
  const x = point[0];
  const y = point[1];
  const w = h[6] * x + h[7] * y + h[8];
  return [(h[0] * x + h[1] * y + h[2]) / w, (h[3] * x + h[4] * y + h[5]) / w];
}

/** The columns of the Jacobian: where unit steps along x and along y lead, from a point. */
export function jacobian(h: Homography, point: Point): [Point, Point] {
  const [u, v] = transform(h, point);
  const w = h[6] * point[0] + h[7] * point[1] + h[8];
  return [
    [(h[0] - u * h[6]) / w, (h[3] - v * h[6]) / w],
    [(h[1] - u * h[7]) / w, (h[4] - v * h[7]) / w],
  ];
}
