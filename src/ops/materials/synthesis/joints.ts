// The lattice of straight joints along the axes of a set that tiles. Summed along whole rows and columns they show even
// where dirt hides most of them, and no two cells look alike.
import { affine, type Point } from '../../geometry/homography.ts';
import type { Size } from '../../image/bitmap.ts';
import { meanOf } from '../../image/plane.ts';
import type { Lattice } from '../../photo/pattern.ts';
import type { Interleaved } from './interleaved.ts';
import { LEAST_STEP, stepProfiles } from './step-profiles.ts';

/** Pixels that are read of each row and column. */
const SAMPLES = 256;
/** JPEG's blocks repeat with this period, and are no joints. */
const BLOCK = 16;
const MOST_REPEATS = 24;
const LEAST_PERIOD = 12;
/** The correlation from which joints count as repeating. Chance gives about 0.1. */
const LEAST_CORRELATION = 0.35;
/** A shorter period is taken if it has this share of the best correlation. */
const NEARLY_BEST = 0.75;
/** A lattice has at least this many cells in the tile. Fewer agree by chance. */
const LEAST_CELLS = 6;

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

/** The sum of products of two profiles, of which the second is shifted by a share of its length. */
function productAt(first: Float32Array, second: Float32Array, share: number): number {
  const shift = Math.round(share * first.length);
  let sum = 0;
  for (let i = 0; i < first.length; i++) sum += first[i] * second[(i + shift) % first.length];
  return sum;
}

/** How many times the joints repeat along an axis, and their mean correlation at those shifts. */
function repeatsAlong(maps: Interleaved, axis: 'x' | 'y'): { count: number; correlation: number } | undefined {
  const profile = jointProfile(stepProfiles(maps, axis, { samples: SAMPLES }));
  const energy = productAt(profile, profile, 0) + 1e-9;
  const found = [];
  // Two halves can be alike by one pair of lines, so it starts at three.
  for (let count = 3; count <= Math.min(MOST_REPEATS, profile.length / LEAST_PERIOD); count++) {
    let sum = 0;
    for (let k = 1; k < count; k++) sum += productAt(profile, profile, k / count);
    found.push({ count, correlation: sum / (count - 1) / energy });
  }
  const best = Math.max(...found.map(({ correlation }) => correlation));
  return found.findLast(({ correlation }) => correlation >= Math.max(LEAST_CORRELATION, NEARLY_BEST * best));
}

/** For each shift by (i, j) cells, at j·columns + i: how well the joints across `axis` agree, compared in narrow bands. */
function agreements(maps: Interleaved, axis: 'x' | 'y', [columns, rows]: Point): number[] {
  const count = 2 * (axis === 'x' ? rows : columns);
  const bands = Array.from({ length: count }, (_, band) =>
    jointProfile(
      stepProfiles(maps, axis, { samples: Math.ceil(SAMPLES / count), part: [band / count, (band + 1) / count] }),
    ),
  );
  return Array.from({ length: columns * rows }, (_, shift) => {
    const i = shift % columns;
    const j = Math.floor(shift / columns);
    const share = axis === 'x' ? i / columns : j / rows;
    const offset = 2 * (axis === 'x' ? j : i);
    return bands.reduce((sum, own, band) => sum + productAt(own, bands[(band + offset) % count], share), 0);
  });
}

/** Each lattice of whole cells that repeats with the tile: its vectors (p, 0) and (q, r), and its shifts other than none. */
function sublattices([columns, rows]: Point): { basis: Point[]; shifts: number[] }[] {
  const divisors = (count: number): number[] =>
    Array.from({ length: count }, (_, i) => i + 1).filter((i) => count % i === 0);
  const all = [];
  for (const p of divisors(columns)) {
    for (const r of divisors(rows)) {
      const cells = (columns * rows) / (p * r);
      for (let q = 0; q < p && cells >= LEAST_CELLS; q++) {
        if (((q * rows) / r) % p !== 0) continue;
        const shifts = [];
        for (let j = 0; j < rows; j += r)
          for (let i = ((q * j) / r) % p; i < columns; i += p) shifts.push(j * columns + i);
        all.push({
          basis: [
            [p, 0],
            [q, r],
          ] satisfies Point[],
          shifts: shifts.slice(1),
        });
      }
    }
  }
  return all;
}

/**
 * Summed over all rows, a running bond looks like a grid of half bricks. This is the finest lattice, in cells of that grid,
 * on which the joints of both directions agree nearly as well as on any.
 */
function bondOf(maps: Interleaved, counts: Point): Point[] {
  const lattices = sublattices(counts).sort((a, b) => b.shifts.length - a.shifts.length);
  const [across, down] = (['x', 'y'] as const).map((axis) => {
    const table = agreements(maps, axis, counts);
    const means = lattices.map(({ shifts }) => shifts.reduce((sum, shift) => sum + table[shift], 0) / shifts.length);
    const best = Math.max(1e-9, ...means);
    return means.map((mean) => mean / best);
  });
  const scores = across.map((score, i) => Math.min(score, down[i]));
  const best = Math.max(...scores);
  return lattices[scores.findIndex((score) => score >= Math.min(best, NEARLY_BEST * best))].basis;
}

export interface Joints {
  lattice: Lattice;
  regularity: number;
  /** Of a grid: how far apart its joints lie. A cell of the lattice may hold several elements. */
  spacing?: Size;
}

export function jointLattice(maps: Interleaved): Joints | undefined {
  const columns = repeatsAlong(maps, 'x');
  const rows = repeatsAlong(maps, 'y');
  if (!columns && !rows) return undefined;
  const across = maps.width / (columns?.count ?? 1);
  const down = maps.height / (rows?.count ?? 1);
  const regularity = Math.min(columns?.correlation ?? 1, rows?.correlation ?? 1);
  if (!columns || !rows) {
    const cells = rows ? affine([down, 0], [0, down]) : affine([0, -across], [across, 0]);
    return { lattice: { kind: 'rows', cells, jitter: 1 }, regularity };
  }
  const [a, b] = bondOf(maps, [columns.count, rows.count]).map(([i, j]): Point => [i * across, j * down]);
  return {
    lattice: { kind: 'grid', cells: affine(a, b), jitter: 1 },
    regularity,
    spacing: { width: across, height: down },
  };
}
