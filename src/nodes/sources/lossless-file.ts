// A file that decodes to exactly the given floats, in the smallest bit depth that holds them.
import { zlibSync } from 'fflate';
import { numberField, TAGS, TYPES, writeTiff } from '../../ops/formats/tiff/directory.ts';
import { exactFullScale } from '../../ops/image/bit-depth.ts';
import type { Bitmap, Size } from '../../ops/image/bitmap.ts';
import { interleaved } from '../wire-types/image/files.ts';
import type { PictureEncoder } from '../wire-types/image/formats.ts';

// Values of TIFF's fields.
const DEFLATE = 8;
const RGB = 2;
const UNASSOCIATED_ALPHA = 2;
const UNSIGNED = 1;
const FLOAT = 3;

function tiff({ width, height }: Size, samples: Uint8Array | Uint16Array | Float32Array): Uint8Array {
  const channels = samples.length / (width * height);
  const each = (value: number): number[] => Array<number>(channels).fill(value);
  const values: [number, number[]][] = [
    [TAGS.width, [width]],
    [TAGS.height, [height]],
    [TAGS.bits, each(8 * samples.BYTES_PER_ELEMENT)],
    [TAGS.compression, [DEFLATE]],
    [TAGS.photometric, [RGB]],
    [TAGS.samples, [channels]],
    [TAGS.rowsPerStrip, [height]],
    [TAGS.sampleFormat, each(samples instanceof Float32Array ? FLOAT : UNSIGNED)],
  ];
  if (channels === 4) values.push([TAGS.extraSamples, [UNASSOCIATED_ALPHA]]);
  const fields = new Map(values.map(([tag, numbers]) => [tag, numberField(TYPES.short, numbers, true)]));
  const bytes = new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength);
  return writeTiff({ little: true, big: false, fields }, [zlibSync(bytes, { level: 1 })]);
}

/** Only opaque 8-bit pixels go in a PNG, since a browser may round the colours of a transparent one. */
export async function losslessFile(
  { data, ...size }: Bitmap,
  alpha: Float32Array | undefined,
  encode: PictureEncoder,
): Promise<Uint8Array> {
  const samples = alpha ? interleaved(data, alpha) : data;
  const full = exactFullScale(samples);
  if (!full) return tiff(size, samples);
  const levels = full === 255 ? new Uint8Array(samples.length) : new Uint16Array(samples.length);
  for (let i = 0; i < samples.length; i++) levels[i] = Math.round(samples[i] * full);
  if (alpha || full > 255) return tiff(size, levels);
  return encode({ ...size, channels: 3, data: new Uint8ClampedArray(levels.buffer) }, { format: 'png', quality: 100 });
}
