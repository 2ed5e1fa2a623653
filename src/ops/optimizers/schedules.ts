/** The learning-rate factor at a `progress` from 0 to 1. */
const SCHEDULES = {
  constant: (): number => 1,
  cosine: (progress: number): number => 0.02 + (0.98 * (1 + Math.cos(Math.PI * progress))) / 2,
  exponential: (progress: number): number => 0.1 ** progress,
  stairs: (progress: number): number => (progress < 0.5 ? 1 : progress < 1 ? 0.3 : 0.09),
};
export type Schedule = keyof typeof SCHEDULES;

/** After `length` steps the factor keeps its final value. */
export function learningRateFactor(schedule: Schedule, step: number, length: number): number {
  return SCHEDULES[schedule](Math.min(1, step / length));
}

/**
 * Whether the minimum of the last `patience` losses improves on that of the `patience` before by a relative `tolerance`
 * or less. Losses before step `since` are not used.
 */
export function onPlateau(curve: number[], since: number, patience: number, tolerance: number): boolean {
  if (tolerance === 0 || curve.length - since < 2 * patience) return false;
  const earlier = Math.min(...curve.slice(-2 * patience, -patience));
  const later = Math.min(...curve.slice(-patience));
  return earlier - later <= tolerance * Math.abs(earlier);
}
