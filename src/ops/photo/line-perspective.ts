// Lines that are parallel on a surface meet at a vanishing point in its photo, and two such points give the horizon.
import { Matrix } from 'ml-matrix';
import type { Point } from '../geometry/homography.ts';
import { angleFromAxis, cross, DEGREE, length, scaled } from '../geometry/vectors.ts';
import type { Plane } from '../image/plane.ts';
import { eigenpairs } from '../matrices.ts';
import { findSegments, type Segment } from './line-segments.ts';
import { MOST_TILT, type Perspective } from './rectify.ts';

export interface LinePerspective extends Perspective {
  /** How many times better the lines meet at their vanishing points than they are parallel. */
  gain: number;
}

/** Homogeneous, in coordinates about the photo's middle whose unit is its longer side. */
type Vector = number[];

interface Family {
  point: Vector;
  members: Segment[];
  support: number;
}

const TOLERANCE = 1.5 * DEGREE;
const SEEDS = 28;
/** A vanishing point nearer than this is a corner or a knot. */
const LEAST_DISTANCE = 0.8;
/** A family's lines add up to this length at least; and the families hold this share of all lines. */
const LEAST_SUPPORT = 2.5;
const LEAST_SHARE = 0.65;

function lineOf({ middle: [x, y], direction: [dx, dy] }: Segment): Vector {
  return [-dy, dx, dy * x - dx * y];
}

/** The sine of the angle between a segment and the way from it to a point. */
function deviation({ middle, direction }: Segment, [x, y, w]: Vector): number {
  const dx = x - w * middle[0];
  const dy = y - w * middle[1];
  return Math.abs(direction[0] * dy - direction[1] * dx) / Math.sqrt(dx * dx + dy * dy);
}

function familyOf(segments: Segment[], point: Vector): Family {
  const members = segments.filter((segment) => deviation(segment, point) < TOLERANCE);
  return { point, members, support: members.reduce((sum, segment) => sum + segment.length, 0) };
}

/** The point nearest to all the segments' lines; with 2 `dimensions`, the one at infinity. */
function meetingOf(members: Segment[], dimensions: 2 | 3): Vector {
  const rows = new Matrix(
    members.map((segment) =>
      lineOf(segment)
        .slice(0, dimensions)
        .map((value) => value * segment.length),
    ),
  );
  const { vector } = eigenpairs(rows.transpose().mmul(rows))[dimensions - 1];
  return [...vector, 0].slice(0, 3);
}

function strongestFamily(segments: Segment[]): Family | undefined {
  const lines = segments
    .toSorted((p, q) => q.length - p.length)
    .slice(0, SEEDS)
    .map(lineOf);
  let best: Family | undefined;
  lines.forEach(([a, b, c], i) => {
    for (const [d, e, f] of lines.slice(0, i)) {
      const point = [b * f - c * e, c * d - a * f, a * e - b * d];
      if (Math.hypot(point[0], point[1]) <= LEAST_DISTANCE * Math.abs(point[2])) continue;
      const family = familyOf(segments, point);
      if (family.support > (best?.support ?? 0)) best = family;
    }
  });
  for (let round = 0; round < 3 && best && best.members.length >= 4; round++)
    best = familyOf(segments, meetingOf(best.members, 3));
  return best && best.members.length >= 4 && best.support >= LEAST_SUPPORT ? best : undefined;
}

function squaredError(members: Segment[], point: Vector): number {
  return members.reduce((sum, segment) => sum + (segment.length * deviation(segment, point)) ** 2, 0);
}

export function perspectiveOfLines(luma: Plane): LinePerspective | undefined {
  const unit = Math.max(luma.width, luma.height);
  const centre = [luma.width / 2, luma.height / 2] as const;
  const segments = findSegments(luma, unit / 20).map(({ middle, direction, length }): Segment => ({
    middle: [(middle[0] - centre[0]) / unit, (middle[1] - centre[1]) / unit],
    direction,
    length: length / unit,
  }));
  const first = strongestFamily(segments);
  if (!first) return undefined;
  const second = strongestFamily(segments.filter((segment) => deviation(segment, first.point) > 0.4));
  const families = second ? [first, second] : [first];
  const total = segments.reduce((sum, segment) => sum + segment.length, 0);
  if (families.reduce((sum, { support }) => sum + support, 0) < LEAST_SHARE * total) return undefined;
  // Nearness is 0 at each vanishing point. With only one, it is taken to be constant across the lines.
  const directions = families.map(({ point }): Point => [point[0], point[1]]);
  const [p, q] = directions;
  const [u, v] = families.map(({ point }) => -point[2]);
  const gradient: Point = second
    ? scaled([u * q[1] - v * p[1], v * p[0] - u * q[0]], 1 / cross(p, q))
    : scaled(p, u / length(p) ** 2);
  const [across, down] = (['x', 'y'] as const).map((axis) =>
    directions.find((line) => Math.abs(angleFromAxis(line, axis)) < MOST_TILT),
  );
  const parallel = families.reduce((sum, { members }) => sum + squaredError(members, meetingOf(members, 2)), 0);
  const meeting = families.reduce((sum, { members, point }) => sum + squaredError(members, point), 1e-8);
  return { centre, gradient: scaled(gradient, 1 / unit), across, down, gain: Math.sqrt(parallel / meeting) };
}
