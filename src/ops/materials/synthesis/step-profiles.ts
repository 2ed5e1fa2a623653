import type { Interleaved } from './interleaved.ts';

/** Squared steps under this cannot be seen. */
export const LEAST_STEP = 1e-4;

interface ProfileOptions {
  /** Pixels that are read of each line, at most. */
  samples: number;
  /** The part of each line that they are spread over, as shares of its length. */
  part?: [start: number, end: number];
  /** How far apart the lines are that are compared. */
  lag?: number;
  /** Only every so many lines are measured. */
  every?: number;
}

/** For each channel and each column (x) or row (y): the mean squared difference from an earlier one, around the border. */
export function stepProfiles(
  { width, height, data, channels }: Interleaved,
  axis: 'x' | 'y',
  { samples: most, part: [from, to] = [0, 1], lag = 1, every = 1 }: ProfileOptions,
): Float32Array[] {
  const count = channels.length;
  const lines = axis === 'x' ? width : height;
  const along = axis === 'x' ? height : width;
  const lineStride = axis === 'x' ? count : count * width;
  const samples = Math.min(most, Math.ceil((to - from) * along));
  const profiles = channels.map(() => new Float32Array(Math.ceil(lines / every)));
  for (let sample = 0; sample < samples; sample++) {
    const start =
      Math.floor((from + ((to - from) * sample) / samples) * along) * (axis === 'x' ? count * width : count);
    for (let line = 0, i = 0; line < lines; line += every, i++) {
      const own = start + line * lineStride;
      const other = start + (line < lag ? line - lag + lines : line - lag) * lineStride;
      for (let c = 0; c < count; c++) {
        const step = data[own + c] - data[other + c];
        profiles[c][i] += (step * step) / samples;
      }
    }
  }
  return profiles;
}
