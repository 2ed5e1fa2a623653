// Copies one map from a decoded file into a material's interleaved channels.
import { fullScaleOf, type Raster, type Size } from '../../image/bitmap.ts';
import { joinsAlong } from '../../image/detect-tiling.ts';
import { resizeTaps, type Taps } from '../../tensor/taps.ts';

/** A material's pixels. */
export interface Interleaved extends Size {
  channels: number;
  data: Float32Array;
}

/** The file's channel `from` becomes the material's channel `to`. */
export interface ChannelCopy {
  from: number;
  to: number;
  invert: boolean;
}

/** What each level of an integer file stands for. */
function levelTable(full: number, invert: boolean): Float32Array {
  const table = new Float32Array(full + 1);
  for (let level = 0; level <= full; level++) table[level] = (invert ? full - level : level) / full;
  return table;
}

// These two are called for each row, so that they are optimized early, and each sees only its own kinds of array.
function copyLevels(levels: Raster['rgba'], table: Float32Array, out: Float32Array, stride: number): void {
  for (let at = 0, to = 0; at < levels.length; at += 4, to += stride) out[to] = table[levels[at]];
}

function copyFloats(values: Float32Array, invert: boolean, out: Float32Array, stride: number): void {
  for (let at = 0, to = 0; at < values.length; at += 4, to += stride) out[to] = invert ? 1 - values[at] : values[at];
}

function copyChannels({ channels, data }: Interleaved, raster: Raster, copies: ChannelCopy[]): void {
  const { rgba, width, height } = raster;
  const tables = copies.map(({ invert }) => levelTable(fullScaleOf(raster), invert));
  // Row by row, so that the target's memory is still in the processor's cache for the next channel.
  for (let y = 0; y < height; y++) {
    copies.forEach(({ from, to, invert }, i) => {
      const row = rgba.subarray(4 * y * width + from, 4 * (y + 1) * width);
      const out = data.subarray(y * width * channels + to);
      if (row instanceof Float32Array) copyFloats(row, invert, out, channels);
      else copyLevels(row, tables[i], out, channels);
    });
  }
}

function resampleChannels(target: Interleaved, raster: Raster, copies: ChannelCopy[]): void {
  const { rgba, width } = raster;
  const { channels, data } = target;
  const full = fullScaleOf(raster);
  const tapsAlong = (axis: 'x' | 'y', side: keyof Size): Taps => {
    const wraps = joinsAlong({ ...raster, channels: 4, data: rgba }, axis);
    return resizeTaps(raster[side], target[side], 'cubic', wraps ? 'wrap' : 'mirror');
  };
  const { words, outputs } = tapsAlong('x', 'width');
  const weights = new Float32Array(words.buffer);
  const line = new Float32Array(width);
  tapsAlong('y', 'height').rows.forEach((taps, y) => {
    for (const { from, to, invert } of copies) {
      line.fill(0);
      for (const [row, weight] of taps)
        for (let x = 0, at = 4 * row * width + from; x < width; x++, at += 4) line[x] += weight * rgba[at];
      for (let x = 0, tap = outputs + 1, out = y * outputs * channels + to; x < outputs; x++, out += channels) {
        let sum = 0;
        for (const end = outputs + 1 + 2 * words[x + 1]; tap < end; tap += 2)
          sum += line[words[tap]] * weights[tap + 1];
        const value = Math.min(1, Math.max(0, sum / full));
        data[out] = invert ? 1 - value : value;
      }
    }
  });
}

/** A file of the material's size keeps its values exactly. Returns whether it had to be resampled. */
export function writeChannels(target: Interleaved, raster: Raster, copies: ChannelCopy[]): boolean {
  const resampled = raster.width !== target.width || raster.height !== target.height;
  (resampled ? resampleChannels : copyChannels)(target, raster, copies);
  return resampled;
}

/** Gives unit length to the normals that start at the channel `first`. */
export function renormalize({ channels, data }: Interleaved, first: number): void {
  for (let at = first; at < data.length; at += channels) {
    const x = data[at] - 0.5;
    const y = data[at + 1] - 0.5;
    const z = data[at + 2] - 0.5;
    const length = 2 * Math.sqrt(x * x + y * y + z * z);
    data[at] = length > 0 ? x / length + 0.5 : 0.5;
    data[at + 1] = length > 0 ? y / length + 0.5 : 0.5;
    data[at + 2] = length > 0 ? z / length + 0.5 : 1;
  }
}
