// Copies one map from a decoded file into a material's interleaved channels.
import { fullScaleOf, type Raster, type Size } from '../../image/bitmap.ts';
import { joinsAlong } from '../../image/detect-tiling.ts';
import { Arena } from '../../kernels/arena.ts';
import { split } from '../../kernels/pool.ts';
import { resampleArray } from '../../kernels/resample.ts';
import { resizeTaps, Taps } from '../../tensor/taps.ts';

/** Of the larger of a file and its resampled form. */
const STRIP_ROWS = 128;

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

/** Writes the raster's `rows`, one after another, to a target of its width. */
function copyRows(
  { channels, data }: Interleaved,
  raster: Raster,
  copies: ChannelCopy[],
  rows: Iterable<number>,
): void {
  const { rgba, width } = raster;
  const tables = copies.map(({ invert }) => levelTable(fullScaleOf(raster), invert));
  // Row by row, so that the target's memory is still in the processor's cache for the next channel.
  [...rows].forEach((source, y) => {
    copies.forEach(({ from, to, invert }, i) => {
      const row = rgba.subarray(4 * source * width + from, 4 * (source + 1) * width);
      const out = data.subarray(y * width * channels + to);
      if (row instanceof Float32Array) copyFloats(row, invert, out, channels);
      else copyLevels(row, tables[i], out, channels);
    });
  });
}

function copyChannels(target: Interleaved, raster: Raster, copies: ChannelCopy[]): void {
  copyRows(target, raster, copies, Array(raster.height).keys());
}

/** The cubic filter overshoots. */
function copyClamped(values: Float32Array, step: number, out: Float32Array, stride: number): void {
  for (let at = 0, to = 0; at < values.length; at += step, to += stride)
    out[to] = values[at] < 0 ? 0 : values[at] > 1 ? 1 : values[at];
}

/** In strips, so that the whole file never exists as floats. */
function resampleChannels(target: Interleaved, raster: Raster, copies: ChannelCopy[]): void {
  const tapsAlong = (axis: 'x' | 'y', side: keyof Size): Taps => {
    const wraps = joinsAlong({ ...raster, channels: 4, data: raster.rgba }, axis);
    return resizeTaps(raster[side], target[side], 'cubic', wraps ? 'wrap' : 'mirror');
  };
  const across = tapsAlong('x', 'width');
  const down = tapsAlong('y', 'height');
  const channels = copies.length;
  const packed = copies.map((copy, to) => ({ ...copy, to }));
  const stripRows = Math.ceil(STRIP_ROWS * Math.min(1, target.height / raster.height));
  for (let top = 0; top < target.height; top += stripRows) {
    const taps = down.rows.slice(top, top + stripRows);
    const places = new Map([...new Set(taps.flat().map(([row]) => row))].map((row, place) => [row, place]));
    const rows = new Taps(
      places.size,
      taps.map((row) => row.map(([index, weight]) => [places.get(index) ?? 0, weight])),
    );
    const arena = new Arena();
    try {
      const strip = {
        width: raster.width,
        height: places.size,
        channels,
        data: arena.floats(places.size * raster.width * channels),
      };
      const resized = arena.floats(taps.length * target.width * channels);
      copyRows(strip, raster, packed, places.keys());
      resampleArray(
        strip.data.byteOffset,
        resized.byteOffset,
        [1, strip.height, strip.width, channels],
        rows,
        across,
        split(taps.length, 4),
      );
      const start = top * target.width * target.channels;
      copies.forEach(({ to }, i) =>
        copyClamped(resized.subarray(i), channels, target.data.subarray(start + to), target.channels),
      );
    } finally {
      arena.dispose();
    }
  }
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
