// The weighted squared differences between a place and the patches that could be laid there.
import type { Bitmap, Size } from '../image/bitmap.ts';
import { Arena } from '../kernels/arena.ts';
import type { Atlas } from './atlas.ts';
import { type Grid, PatchSearch } from './patch-search.ts';
import { SummedArea } from './summed-area.ts';

/** One term of a match cost: three channels of every page, what the place has of them, and how much each pixel counts. */
export interface Comparison {
  atlas: Atlas;
  place: Bitmap;
  weights: Float32Array;
  factor: number;
}

/** Searches whole pages by FFT, and keeps their spectra. */
export class PageSearches {
  private readonly searches = new Map<Bitmap, PatchSearch>();

  constructor(private readonly arena: Arena) {}

  /** Valid until the next search of that page. There must be at least one comparison. */
  errors(comparisons: Comparison[], page: number): Grid {
    const [total, ...others] = comparisons.map(({ atlas, place, weights, factor }) => {
      const source = atlas.pages[page];
      const search = this.searches.get(source) ?? new PatchSearch(source, this.arena);
      this.searches.set(source, search);
      const grid = search.errors(place, weights);
      if (factor !== 1) for (let i = 0; i < grid.down * grid.stride; i++) grid.costs[i] *= factor;
      return grid;
    });
    for (const { costs } of others) for (let i = 0; i < total.down * total.stride; i++) total.costs[i] += costs[i];
    return total;
  }
}

/** The error of one patch, given by the atlas index of its top left pixel. */
export function directErrors(comparisons: Comparison[]): (corner: number) => number {
  const terms = comparisons.map(({ atlas: { pixels, stride }, place: { width, data }, weights, factor }) => {
    const counted: number[] = [];
    for (let i = 0; i < weights.length; i++) if (weights[i] > 0) counted.push(i);
    const places = Int32Array.from(counted);
    const steps = places.map((i) => 4 * (Math.floor(i / width) * stride + (i % width)));
    return (corner: number): number => {
      let sum = 0;
      for (let n = 0; n < places.length; n++) {
        const i = places[n];
        const from = 4 * corner + steps[n];
        const red = pixels[from] - data[3 * i];
        const green = pixels[from + 1] - data[3 * i + 1];
        const blue = pixels[from + 2] - data[3 * i + 2];
        sum += weights[i] * (red * red + green * green + blue * blue);
      }
      return factor * sum;
    };
  });
  return (corner) => terms.reduce((sum, term) => sum + term(corner), 0);
}

export function blankGrid(within: Size, patch: Size): Grid {
  const across = within.width - patch.width + 1;
  const down = within.height - patch.height + 1;
  return { costs: new Float32Array(across * down), across, down, stride: across };
}

/**
 * Adds to a grid, for each offset of a patch within the larger place, the mean squared difference over their overlap.
 * The search counts the whole place, so the sums outside the patch come off. Weights are 0 or 1.
 */
export function addOffsetErrors(grid: Grid, patch: Bitmap, { place, weights, factor }: Comparison): void {
  const arena = new Arena();
  try {
    const search = new PatchSearch(patch, arena, place);
    const errors = search.errors(place, weights).costs;
    const squares = weights.map(
      (weight, i) => weight * search.mean.reduce((sum, mean, c) => sum + (place.data[3 * i + c] - mean) ** 2, 0),
    );
    const areas = new SummedArea(weights, place.width, place.height);
    const energies = new SummedArea(squares, place.width, place.height);
    const energy = energies.sum(0, 0, place.width, place.height);
    for (let y = 0; y < grid.down; y++) {
      for (let x = 0; x < grid.across; x++) {
        const error = errors[((search.rows - y) % search.rows) * search.stride + ((search.stride - x) % search.stride)];
        const area = areas.sum(x, y, patch.width, patch.height);
        if (area > 0)
          grid.costs[y * grid.stride + x] +=
            (factor * (error - energy + energies.sum(x, y, patch.width, patch.height))) / area;
      }
    }
  } finally {
    arena.dispose();
  }
}
