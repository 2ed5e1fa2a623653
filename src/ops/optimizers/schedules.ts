/** The share of the learning rate to use, from the share of the schedule that is over. */
const PACES = {
  constant: (): number => 1,
  cosine: (over: number): number => 0.02 + (0.98 * (1 + Math.cos(Math.PI * over))) / 2,
  exponential: (over: number): number => 0.1 ** over,
  stairs: (over: number): number => (over < 0.5 ? 1 : over < 1 ? 0.3 : 0.09),
};
export type Schedule = keyof typeof PACES;

/** After `length` steps the pace stays where it ended. */
export function learningRateFactor(schedule: Schedule, step: number, length: number): number {
  return PACES[schedule](Math.min(1, step / length));
}

/** Whether the best of the last `patience` losses is within `share` of the best of the `patience` before, from `since` on. */
export function onPlateau(curve: number[], since: number, patience: number, share: number): boolean {
  if (share === 0 || curve.length - since < 2 * patience) return false;
  const [earlier, later] = [curve.slice(-2 * patience, -patience), curve.slice(-patience)].map((part) =>
    Math.min(...part),
  );
  return earlier - later <= share * Math.abs(earlier);
}
