// Scanned and authored sets mostly tile. Then they can be read across their borders, and any lattice divides their size.
import { affine, invert, type Point, transform } from '../../geometry/homography.ts';
import { cross, distance, length } from '../../geometry/vectors.ts';
import type { Size } from '../../image/bitmap.ts';
import { meanOf, varianceOf } from '../../image/plane.ts';
import { basisOf, type Lattice } from '../../photo/pattern.ts';
import type { Interleaved } from './interleaved.ts';

type Axis = 'x' | 'y';

/** Pixels that are read of each row or column. */
const SAMPLES = 256;
/** In a channel that tiles, the step across the border is at most this many times the largest inner one, squared. */
const BORDER_TOLERANCE = 2;
/** Squared steps under this cannot be seen. */
const LEAST_STEP = 1e-4;
/** Opposite borders differ by less than this share of what unrelated lines do. */
const MOST_UNRELATED = 0.6;

/** For each channel and each line, the mean squared difference from the line `lag` before it along the axis. */
function stepProfiles({ width, height, data, channels }: Interleaved, axis: Axis, lag = 1, every = 1): Float32Array[] {
  const count = channels.length;
  const lines = axis === 'x' ? width : height;
  const along = axis === 'x' ? height : width;
  const lineStride = axis === 'x' ? count : count * width;
  const samples = Math.min(SAMPLES, along);
  const profiles = channels.map(() => new Float32Array(Math.ceil(lines / every)));
  for (let sample = 0; sample < samples; sample++) {
    const start = Math.floor((sample * along) / samples) * (axis === 'x' ? count * width : count);
    for (let line = 0, i = 0; line < lines; line += every, i++) {
      const own = start + line * lineStride;
      const other = start + (line < lag ? line - lag + lines : line - lag) * lineStride;
      for (let c = 0; c < count; c++) {
        const step = data[own + c] - data[other + c];
        profiles[c][i] += (step * step) / samples;
      }
    }
  }
  return profiles;
}

/** For each channel, the mean squared steps between columns, and between rows. */
export type Steps = Record<Axis, Float32Array[]>;

/** The set's steps, if it tiles along both axes. */
export function stepsIfTiling(maps: Interleaved): Steps | undefined {
  const steps: Steps = { x: [], y: [] };
  for (const axis of ['x', 'y'] as const) {
    const lines = axis === 'x' ? maps.width : maps.height;
    const near = (steps[axis] = stepProfiles(maps, axis));
    const far = stepProfiles(maps, axis, Math.round(0.382 * lines), Math.ceil(lines / 16));
    const largest = near.map((profile) => profile.subarray(1).reduce((most, step) => Math.max(most, step), 0));
    if (near.some(([border], c) => border > BORDER_TOLERANCE * largest[c] + LEAST_STEP)) return undefined;
    // A joint may lie on the border, so one map that clearly continues is enough.
    if (near.every(([border], c) => border > MOST_UNRELATED * meanOf({ data: far[c] }) || largest[c] === 0))
      return undefined;
  }
  return steps;
}

/** A measured vector may be off by this share of its length. */
const MOST_MISFIT = 0.04;

function rounded([x, y]: Point): Point {
  return [Math.round(x), Math.round(y)];
}

/** The nearest lattice that repeats with a picture of `size`; none if that is not near. */
export function dividingLattice(lattice: Lattice, size: Size): Lattice | undefined {
  const [a, b] = basisOf(lattice, size);
  const toCells = invert(affine(a, b));
  const sides: Point[] = [
    [size.width, 0],
    [0, size.height],
  ];
  const [across, down] = sides.map((side) => rounded(transform(toCells, side)));
  let basis: Point[];
  if (lattice.kind === 'rows') {
    // Only the number of rows that each side crosses is whole.
    const normal: Point = [across[1] / size.width, down[1] / size.height];
    const squared = length(normal) ** 2;
    const sign = Math.sign(cross(a, b));
    basis = [
      [(sign * normal[1]) / squared, (-sign * normal[0]) / squared],
      [normal[0] / squared, normal[1] / squared],
    ];
  } else {
    if (cross(across, down) === 0) return undefined;
    const toSides = invert(affine(across, down));
    basis = [transform(toSides, [1, 0]), transform(toSides, [0, 1])].map(([x, y]) => [x * size.width, y * size.height]);
  }
  if (![a, b].every((vector, i) => distance(vector, basis[i]) <= MOST_MISFIT * length(vector))) return undefined;
  const middle = rounded(transform(invert(lattice.cells), [size.width / 2, size.height / 2]));
  return { ...lattice, cells: affine(basis[0], basis[1], transform(lattice.cells, middle)) };
}

/** JPEG's blocks repeat with this period, and are no joints. */
const BLOCK = 16;
const MOST_REPEATS = 24;
const LEAST_PERIOD = 12;
/** The correlation from which joints count as repeating. Chance gives about 0.1. */
const LEAST_CORRELATION = 0.35;
/** A shorter period is taken if it has this share of the best correlation. */
const NEARLY_BEST = 0.8;

/** How much more all maps change at each line than at those around it. */
function jointProfile(profiles: Float32Array[]): Float32Array {
  const lines = profiles[0].length;
  const total = new Float32Array(lines);
  for (const profile of profiles) {
    const mean = meanOf({ data: profile }) + LEAST_STEP / 10;
    for (let i = 0; i < lines; i++) total[i] += Math.sqrt(profile[i] / mean);
  }
  const phases = new Float32Array(BLOCK);
  for (let i = 0; i < lines; i++) phases[i % BLOCK] += total[i] / Math.ceil((lines - (i % BLOCK)) / BLOCK);
  const even = lines > 8 * BLOCK ? total.map((value, i) => value - phases[i % BLOCK]) : total;
  const meanAround = (line: number, radius: number): number => {
    let sum = 0;
    for (let i = line - radius; i <= line + radius; i++) sum += even[((i % lines) + lines) % lines];
    return sum / (2 * radius + 1);
  };
  const radius = Math.max(1, Math.round(lines / 512));
  return even.map((_, line) => meanAround(line, radius) - meanAround(line, 5 * radius));
}

/** How many times the joints repeat along an axis, and their mean correlation at those shifts. */
function repeatsIn(profiles: Float32Array[]): { count: number; correlation: number } | undefined {
  const data = jointProfile(profiles);
  const lines = data.length;
  const energy = lines * varianceOf({ data }) + 1e-9;
  const found = [];
  for (let count = 2; count <= Math.min(MOST_REPEATS, lines / LEAST_PERIOD); count++) {
    let sum = 0;
    for (let k = 1; k < count; k++)
      for (let i = 0, shift = Math.round((k * lines) / count); i < lines; i++) sum += data[i] * data[(i + shift) % lines];
    found.push({ count, correlation: sum / (count - 1) / energy });
  }
  const best = Math.max(...found.map(({ correlation }) => correlation));
  // Two halves can be alike by one pair of lines.
  return found.findLast(
    ({ count, correlation }) => count > 2 && correlation >= Math.max(LEAST_CORRELATION, NEARLY_BEST * best),
  );
}

/**
 * The lattice of straight joints along the axes. Summed along whole rows and columns they show even where dirt hides most
 * of them, and no two cells look alike.
 */
export function jointLattice(steps: Steps, size: Size): { lattice: Lattice; regularity: number } | undefined {
  const [columns, rows] = [steps.x, steps.y].map(repeatsIn);
  const across = size.width / (columns?.count ?? 1);
  const down = size.height / (rows?.count ?? 1);
  if (!columns && !rows) return undefined;
  const cells = rows
    ? affine([columns ? across : down, 0], [0, down], [0, 0])
    : affine([0, -across], [across, 0], [0, 0]);
  return {
    lattice: { kind: columns && rows ? 'grid' : 'rows', cells, jitter: 1 },
    regularity: Math.min(columns?.correlation ?? 1, rows?.correlation ?? 1),
  };
}
