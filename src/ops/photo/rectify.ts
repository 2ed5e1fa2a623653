// From what is known of a photo's perspective to the warp that shows its surface head-on.
import { InputError } from '../errors.ts';
import {
  affine,
  compose,
  type Homography,
  invert,
  jacobian,
  pixelsToShares,
  type Point,
  scaling,
  transform,
  translation,
  UNIT_SQUARE,
} from '../geometry/homography.ts';
import { largestRectangle } from '../geometry/largest-rectangle.ts';
import { fitHomography } from '../geometry/least-squares.ts';
import { angleFromAxis, combination, cross, DEGREE, distance, length } from '../geometry/vectors.ts';
import type { Size } from '../image/bitmap.ts';

/** In the photo's pixels. */
export interface Perspective {
  centre: Point;
  /** Nearness to the camera is 1 at the centre, and grows by this much a pixel along x and y. It is 0 on the horizon. */
  gradient: Point;
  /** The directions at the centre of the lines that are to be level and upright, if there are any. */
  across?: Point;
  down?: Point;
  /** Where the surface is flat, if not everywhere. */
  holds?: (point: Point) => boolean;
}

export interface Rectification extends Size {
  /** From shares of the straightened picture to shares of the photo. */
  warp: Homography;
}

/** A phone's, as a share of the longer side. It decides only how far foreshortening is undone. */
const FOCAL_LENGTH = 0.9;
const MOST_FORESHORTENING = 1.6;
/** Beyond these nearnesses the photo would be enlarged into a blur, or shrunk out of focus. */
const FARTHEST = 0.72;
const NEAREST = 1.7;
export const MOST_TILT = 20 * DEGREE;
const GRID = 128;

/** The ratio of the nearest corner's nearness to the farthest's. */
export function depthRatio({ centre, gradient }: Perspective, { width, height }: Size): number {
  const nearness = UNIT_SQUARE.map(
    ([x, y]) => 1 + gradient[0] * (x * width - centre[0]) + gradient[1] * (y * height - centre[1]),
  );
  return Math.max(...nearness) / Math.max(1e-3, Math.min(...nearness));
}

export function tiltOf({ across, down }: Perspective): number {
  return Math.max(across ? Math.abs(angleFromAxis(across, 'x')) : 0, down ? Math.abs(angleFromAxis(down, 'y')) : 0);
}

/** The gradient of a map from the photo to its plane. */
export function gradientOf(toPlane: Homography, [x, y]: Point): Point {
  const w = toPlane[6] * x + toPlane[7] * y + toPlane[8];
  return [toPlane[6] / w, toPlane[7] / w];
}

/** Sends the horizon to infinity and undoes foreshortening. Areas at the centre stay as they are. */
function toPlane({ centre, gradient }: Perspective, photo: Size): Homography {
  const stretch = Math.min(
    MOST_FORESHORTENING,
    Math.hypot(1, FOCAL_LENGTH * Math.max(photo.width, photo.height) * length(gradient)),
  );
  const angle = Math.atan2(gradient[1], gradient[0]);
  const turn = affine([Math.cos(angle), Math.sin(angle)], [-Math.sin(angle), Math.cos(angle)]);
  const project = [1, 0, 0, 0, 1, 0, ...gradient, 1];
  return compose(
    turn,
    scaling(Math.sqrt(stretch), 1 / Math.sqrt(stretch)),
    invert(turn),
    project,
    translation(-centre[0], -centre[1]),
  );
}

function levelling(plane: Homography, { centre, across, down }: Perspective): Homography {
  const [columnX, columnY] = jacobian(plane, centre);
  const [x, y] = [across, down].map(
    (line, i) => line && angleFromAxis(combination(line[0], columnX, line[1], columnY), i ? 'y' : 'x'),
  );
  const level = x ?? y ?? 0;
  const upright = y ?? x ?? 0;
  return invert(affine([Math.cos(level), Math.sin(level)], [-Math.sin(upright), Math.cos(upright)]));
}

/** The largest upright rectangle of the surface that the photo shows well. */
export function rectify(perspective: Perspective, photo: Size): Rectification | undefined {
  const { centre, gradient, holds } = perspective;
  const plane = toPlane(perspective, photo);
  const forward = compose(levelling(plane, perspective), plane);
  const back = invert(forward);
  const isGood = ([x, y]: Point): boolean => {
    const nearness = 1 + gradient[0] * (x - centre[0]) + gradient[1] * (y - centre[1]);
    const inside = x >= 0 && y >= 0 && x <= photo.width && y <= photo.height;
    return inside && nearness >= FARTHEST && nearness <= NEAREST && (holds?.([x, y]) ?? true);
  };
  const good = Array.from({ length: 17 * 17 }, (_, i): Point => [
    ((i % 17) * photo.width) / 16,
    (Math.floor(i / 17) * photo.height) / 16,
  ])
    .filter(isGood)
    .map((point) => transform(forward, point));
  if (good.length < 4) return undefined;
  const [[left, stepX], [top, stepY]] = [0, 1].map((axis) => {
    const places = good.map((point) => point[axis]);
    const least = Math.min(...places);
    const span = Math.max(...places) - Math.min(...places);
    return [least - 0.08 * span, (1.16 * span) / GRID];
  });
  const box = largestRectangle(GRID + 1, GRID + 1, (x, y) =>
    isGood(transform(back, [left + x * stepX, top + y * stepY])),
  );
  const width = Math.floor((box.width - 1) * stepX);
  const height = Math.floor((box.height - 1) * stepY);
  if (Math.min(width, height) < 0.2 * Math.min(photo.width, photo.height)) return undefined;
  const corner = translation(left + box.left * stepX, top + box.top * stepY);
  return { width, height, warp: compose(pixelsToShares(photo), back, corner, scaling(width, height)) };
}

/** `corners` are shares of the photo, clockwise from the top left. `aspect` is width over height. */
export function rectifyCorners(corners: Point[], photo: Size, aspect?: number): Rectification {
  const pixels = corners.map(([x, y]): Point => [x * photo.width, y * photo.height]);
  const sides = pixels.map((corner, i) => combination(1, pixels[(i + 1) % 4], -1, corner));
  if (!sides.every((side, i) => cross(side, sides[(i + 1) % 4]) >= 4))
    throw new InputError(
      'The corners must go clockwise from the top left, around an outline that is not crossed or dented.',
    );
  const fromSquare = fitHomography(UNIT_SQUARE.map((from, i) => ({ from, to: pixels[i] })));
  const centre = transform(fromSquare, [0.5, 0.5]);
  const plane = toPlane({ centre, gradient: gradientOf(invert(fromSquare), centre) }, photo);
  const [topLeft, topRight, , bottomLeft] = pixels.map((corner) => transform(plane, corner));
  const across = distance(topLeft, topRight);
  const down = distance(topLeft, bottomLeft);
  // A far side that is nearly on the horizon would make the picture huge.
  const area = Math.min(across * down, 2 * photo.width * photo.height);
  const ratio = aspect ?? across / down;
  const [width, height] = [area * ratio, area / ratio].map((square) => Math.max(1, Math.round(Math.sqrt(square))));
  return { width, height, warp: compose(pixelsToShares(photo), fromSquare) };
}
