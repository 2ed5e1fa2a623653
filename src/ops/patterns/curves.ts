export function clamp01(value: number): number {
  return value < 0 ? 0 : value > 1 ? 1 : value;
}

export function mix(from: number, to: number, amount: number): number {
  return from + (to - from) * amount;
}

/** Eases from 0 at `from` to 1 at `to`. Either may be the larger. */
export function smoothstep(from: number, to: number, value: number): number {
  const t = clamp01((value - from) / (to - from));
  return t * t * (3 - 2 * t);
}

/** The smaller of two distances, with the corner where they meet rounded over `radius`. */
export function smoothMin(a: number, b: number, radius: number): number {
  const overlap = Math.max(0, radius - Math.abs(a - b));
  return Math.min(a, b) - (overlap * overlap) / (4 * radius);
}
