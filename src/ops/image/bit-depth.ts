// Floats that came from 8 or 16 bits, and rounding back to those.

export type FullScale = 255 | 65535;

/** The smallest full scale whose levels give every `stride`-th value exactly; undefined if neither does. */
export function exactFullScale(values: Float32Array, stride = 1): FullScale | undefined {
  return ([255, 65535] as const).find((full) => {
    for (let i = 0; i < values.length; i += stride) {
      const level = Math.round(values[i] * full);
      if (level < 0 || level > full || Math.fround(level / full) !== values[i]) return false;
    }
    return true;
  });
}

export function roundInPlace(values: Float32Array, full: number): void {
  for (let i = 0; i < values.length; i++) values[i] = Math.round(values[i] * full) / full;
}
