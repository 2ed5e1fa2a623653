// The figures of the Measure node, in its order. Lower is better for each.
export const MEASURES = {
  distance: { label: 'Distance', help: "How far the Gram matrices are from the exemplar's. A plain copy scores best." },
  structure: { label: 'Structure', help: 'The error of the autocorrelation: near 0 for the same regularity.' },
  copied: { label: 'Copied', help: 'The share of 8×8 blocks that stand in the exemplar.' },
  seam: { label: 'Seam', help: 'The step across the wrap-around. Near 1 or below is seamless.' },
};

export type MeasureName = keyof typeof MEASURES;

export const MEASURE_NAMES = Object.keys(MEASURES) as MeasureName[];

/** Negative if `a` is better, and 0 for a tie. Two seamless results tie. */
export function compareMeasure(name: string, a: number, b: number): number {
  return name === 'seam' ? Math.sign(Math.max(1, a) - Math.max(1, b)) : Math.sign(a - b);
}
