// One round of a method that shapes noise by projections, as plain data.
import type { Family } from './statistics.ts';

/**
 * The projections of Portilla and Simoncelli, in their order. A sweep through the pyramid reaches their stages in turn:
 * on each scale the magnitudes, the real parts and the lowpass; then the high residual and the pixels.
 */
export const STATISTICS = {
  'magnitude-correlation': { family: 'magnitude', stage: 0 },
  'magnitude-autocovariance': { family: 'magnitude', stage: 0 },
  'cross-scale-phase': { family: 'phase', stage: 1 },
  'colour-correlation': { family: 'coefficient', stage: 1 },
  'lowpass-autocovariance': { family: 'coefficient', stage: 2 },
  'lowpass-moments': { family: 'marginal', stage: 2 },
  'highpass-variance': { family: 'marginal', stage: 3 },
  'pixel-moments': { family: 'marginal', stage: 4 },
} as const satisfies Record<string, { family: Family; stage: number }>;

export type StatisticName = keyof typeof STATISTICS;
export type HistogramProjection =
  { name: 'pixel-histogram' } | { name: 'band-histograms'; pyramid: 'steerable' | 'laplacian' };
export type Projection = HistogramProjection | { name: StatisticName };

/** Statistics that are imposed while the pyramid is rebuilt once. */
export type Sweep = StatisticName[];

function isHistogram(projection: Projection): projection is HistogramProjection {
  return !(projection.name in STATISTICS);
}

/** A projection whose stage the sweep has passed, or that it already holds, starts another. */
export function inSweeps(round: Projection[]): (Sweep | HistogramProjection)[] {
  const parts: (Sweep | HistogramProjection)[] = [];
  for (const projection of round) {
    const last = parts.at(-1);
    if (isHistogram(projection)) parts.push(projection);
    else if (
      Array.isArray(last) &&
      last.every((name) => name !== projection.name && STATISTICS[name].stage <= STATISTICS[projection.name].stage)
    )
      last.push(projection.name);
    else parts.push([projection.name]);
  }
  return parts;
}

export function portillaSimoncelliRound(families: Record<Family, boolean>): Projection[] {
  const names = Object.keys(STATISTICS) as StatisticName[];
  return names.filter((name) => families[STATISTICS[name].family]).map((name) => ({ name }));
}

export function heegerBergenRound(pyramid: 'steerable' | 'laplacian'): Projection[] {
  return [{ name: 'pixel-histogram' }, { name: 'band-histograms', pyramid }, { name: 'pixel-histogram' }];
}

export function imposesStatistics(round: Projection[]): boolean {
  return !round.every(isHistogram);
}
