// Profiles and inks are converted by the platform's decoder, which is handed the samples as a TIFF of the plainest kind.
import { fullScaleOf, type Raster, samplesLike, type Size } from '../../image/bitmap.ts';
import { type Field, numberField, TAGS, TYPES, writeTiff } from './directory.ts';
import type { Samples } from './samples.ts';

/** The value of the Photometric tag, by the number of colour samples. */
const PHOTOMETRIC = { 1: 1, 3: 2, 4: 5 };

export interface Colours extends Size {
  samples: Samples;
  /** Each pixel has `stride` samples: first `count` of grey, RGB or CMYK, and last its alpha. */
  count: keyof typeof PHOTOMETRIC;
  stride: number;
}

/** Floats must be within 0..1. */
export async function manageColour(
  { width, height, samples, count, stride }: Colours,
  profile: Field | undefined,
  decode: (tiff: Uint8Array) => Promise<Raster>,
): Promise<Raster> {
  const full = fullScaleOf({ rgba: samples });
  const levels = new (full === 255 ? Uint8Array : Uint16Array)(width * height * count);
  const scale = fullScaleOf({ rgba: levels }) / full;
  for (let at = 0, out = 0; at < samples.length; at += stride)
    for (let c = 0; c < count; c++) levels[out++] = samples[at + c] * scale + 0.5;
  const fields = new Map([
    [TAGS.width, numberField(TYPES.long, [width], true)],
    [TAGS.height, numberField(TYPES.long, [height], true)],
    [TAGS.bits, numberField(TYPES.short, Array<number>(count).fill(8 * levels.BYTES_PER_ELEMENT), true)],
    [TAGS.photometric, numberField(TYPES.short, [PHOTOMETRIC[count]], true)],
    [TAGS.samples, numberField(TYPES.short, [count], true)],
    [TAGS.rowsPerStrip, numberField(TYPES.long, [1], true)],
  ]);
  if (profile) fields.set(TAGS.profile, { type: TYPES.undefined, bytes: profile.bytes });
  const rowBytes = levels.byteLength / height;
  const rows = Array.from({ length: height }, (_, y) => new Uint8Array(levels.buffer, y * rowBytes, rowBytes));
  const managed = await decode(writeTiff({ little: true, big: false, fields }, rows));
  const rgba = samplesLike(managed, managed.rgba.length);
  rgba.set(managed.rgba);
  const alphaScale = fullScaleOf(managed) / full;
  for (let pixel = 0; pixel < width * height; pixel++)
    rgba[4 * pixel + 3] = Math.round(samples[(pixel + 1) * stride - 1] * alphaScale);
  return { width, height, rgba };
}
