const UINT32_RANGE = 2 ** 32;

/** Mixes two integer coordinates and a seed into a signed 32-bit integer, fit to seed something else. */
export function hashInt(x: number, y: number, seed: number): number {
  let h = Math.imul(x, 0x27d4eb2d) ^ Math.imul(y, 0x165667b1) ^ Math.imul(seed, 0x9e3779b1) ^ 0x5bd1e995;
  h = Math.imul(h ^ (h >>> 16), 0x85ebca6b);
  h = Math.imul(h ^ (h >>> 13), 0xc2b2ae35);
  return h ^ (h >>> 16);
}

/** Uniform in [0, 1), fixed by two integer coordinates and a seed. */
export function hash(x: number, y: number, seed: number): number {
  return (hashInt(x, y, seed) >>> 0) / UINT32_RANGE;
}

/** Returns the next number of a sequence, uniform in [low, high). */
export type Random = (low: number, high: number) => number;

export function randomSequence(seed: number): Random {
  let count = 0;
  return (low, high) => low + (high - low) * hash(count++, 0, seed);
}

export function pick<T>(choices: readonly T[], random: Random): T {
  return choices[Math.floor(random(0, choices.length))];
}

/** Smooth noise in [-1, 1], with features one unit across. */
export function valueNoise(x: number, y: number, seed: number): number {
  const column = Math.floor(x);
  const row = Math.floor(y);
  const dx = x - column;
  const dy = y - row;
  const u = dx * dx * (3 - 2 * dx);
  const v = dy * dy * (3 - 2 * dy);
  const top = hashInt(column, row, seed) * (1 - u) + hashInt(column + 1, row, seed) * u;
  const bottom = hashInt(column, row + 1, seed) * (1 - u) + hashInt(column + 1, row + 1, seed) * u;
  return ((top + (bottom - top) * v) * 2) / UINT32_RANGE;
}

const OCTAVE_GAIN = 0.6;

/** Octaves of value noise in [-1, 1]. Each is turned against the last, which hides the lattice. */
export function fractalNoise(x: number, y: number, seed: number, octaves: number): number {
  let sum = 0;
  let total = 0;
  let weight = 1;
  for (let octave = 0; octave < octaves; octave++) {
    sum += weight * valueNoise(x, y, seed);
    total += weight;
    weight *= OCTAVE_GAIN;
    const turned = 1.7 * x - 1.3 * y + 17.3;
    y = 1.3 * x + 1.7 * y + 5.9;
    x = turned;
  }
  return sum / total;
}

/** Roughly the distance to the nearest wall of a Voronoi diagram whose cells are one unit across. */
export function cellWallDistance(x: number, y: number, seed: number): number {
  const column = Math.floor(x);
  const row = Math.floor(y);
  let nearest = Infinity;
  let second = Infinity;
  for (let j = row - 1; j <= row + 1; j++) {
    for (let i = column - 1; i <= column + 1; i++) {
      const bits = hashInt(i, j, seed);
      const dx = i + (bits & 0xffff) / 0x10000 - x;
      const dy = j + (bits >>> 16) / 0x10000 - y;
      const squared = dx * dx + dy * dy;
      if (squared < nearest) {
        second = nearest;
        nearest = squared;
      } else if (squared < second) {
        second = squared;
      }
    }
  }
  return (Math.sqrt(second) - Math.sqrt(nearest)) / 2;
}
