import { mix } from './curves.ts';
import { hash, hashInt } from './noise.ts';
import type { Bounds } from './surface.ts';

export interface Disc {
  x: number;
  y: number;
  radius: number;
  seed: number;
}

export interface Packing {
  smallest: number;
  largest: number;
  /** Discs tried per square one largest diameter across. More fill the gaps better. */
  tries: number;
  /** Least distance between two centres, over the sum of the radii; at most 1. Lower values let discs overlap. */
  spacing: number;
}

interface Candidate extends Disc {
  kept: boolean | undefined;
}

/** Column and row offsets of a cell and its neighbours, likeliest to hold a rival first. */
const AROUND_X = [0, -1, 1, 0, 0, -1, 1, -1, 1];
const AROUND_Y = [0, 0, 0, -1, 1, -1, -1, 1, 1];

/**
 * The discs of an endless random packing that lie within one largest diameter of `bounds`, smallest first. A disc is
 * kept unless a larger kept disc crowds it. That rule has no starting point, so every window sees the same packing.
 */
export function packDiscs(bounds: Bounds, seed: number, { smallest, largest, tries, spacing }: Packing): Disc[] {
  const size = 2 * largest;
  const cells = new Map<number, Candidate[]>();

  /** Largest first. */
  function candidates(column: number, row: number): Candidate[] {
    const key = row * 0x10000 + column;
    let cell = cells.get(key);
    if (!cell) {
      cell = [];
      const cellSeed = hashInt(column, row, seed);
      for (let n = 0; n < tries; n++) {
        // Small discs get most of the tries, because they have the fewest gaps to land in.
        const share = (1 - (n + hash(n, 0, cellSeed)) / tries) ** 2;
        cell.push({
          x: (column + hash(n, 1, cellSeed)) * size,
          y: (row + hash(n, 2, cellSeed)) * size,
          radius: mix(smallest, largest, share),
          seed: hashInt(n, 3, cellSeed),
          kept: undefined,
        });
      }
      cells.set(key, cell);
    }
    return cell;
  }

  function isCrowded(disc: Candidate): boolean {
    const column = Math.floor(disc.x / size);
    const row = Math.floor(disc.y / size);
    for (let n = 0; n < AROUND_X.length; n++) {
      for (const rival of candidates(column + AROUND_X[n], row + AROUND_Y[n])) {
        if (rival.radius <= disc.radius) break;
        if (rival.kept === false) continue;
        const limit = spacing * (disc.radius + rival.radius);
        if ((disc.x - rival.x) ** 2 + (disc.y - rival.y) ** 2 < limit * limit && isKept(rival)) return true;
      }
    }
    return false;
  }

  function isKept(disc: Candidate): boolean {
    return (disc.kept ??= !isCrowded(disc));
  }

  const discs: Disc[] = [];
  for (let row = Math.floor(bounds.top / size) - 1; row <= bounds.bottom / size + 1; row++) {
    for (let column = Math.floor(bounds.left / size) - 1; column <= bounds.right / size + 1; column++) {
      discs.push(...candidates(column, row).filter(isKept));
    }
  }
  return discs.sort((a, b) => a.radius - b.radius);
}
