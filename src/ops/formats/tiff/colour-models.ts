// Turns a TIFF's samples into RGBA. They come in slots of four for each pixel: the colour's samples, then any alpha.
import { fullScaleOf } from '../../image/bitmap.ts';
import { linearToSrgb } from '../floats.ts';
import { matrixToSrgb, transformColours, XYZ_PRIMARIES } from '../primaries.ts';
import { damaged, unsupported } from '../refusals.ts';
import type { Samples, SampleType } from './samples.ts';

/** The x and y of the white that Lab has unless the file names another. */
const D50 = [0.3457, 0.3585];

/** Scales levels of fewer bits than their array has, in place. */
export function widen(samples: Samples, bits: number): void {
  if (samples instanceof Float32Array || bits === 8 * samples.BYTES_PER_ELEMENT) return;
  const scale = fullScaleOf({ rgba: samples }) / (2 ** bits - 1);
  for (let i = 0; i < samples.length; i++) samples[i] = samples[i] * scale + 0.5;
}

export function fromGrey(samples: Samples, minIsWhite: boolean): Samples {
  const full = fullScaleOf({ rgba: samples });
  for (let at = 0; at < samples.length; at += 4) {
    samples[at + 3] = samples[at + 1];
    samples[at] = samples[at + 1] = samples[at + 2] = minIsWhite ? full - samples[at] : samples[at];
  }
  return samples;
}

/** `palette` has all the reds, then the greens, then the blues, in 16 bits. */
export function fromPalette(samples: Samples, bits: number, palette: number[]): Samples {
  const size = 2 ** bits;
  if (samples instanceof Float32Array) throw unsupported('TIFF', 'a palette with signed, float or very deep indices');
  if (palette.length !== 3 * size) throw damaged('TIFF', 'its palette is missing or of the wrong size');
  // Programs write 8-bit colours as they are, or times 256, or times 257.
  const unit = [1, 257, 256].find((factor) => palette.every((level) => level % factor === 0 && level / factor < 256));
  const rgba = new (unit ? Uint8Array : Uint16Array)(samples.length);
  const alphaScale = fullScaleOf({ rgba }) / (size - 1);
  for (let at = 0; at < samples.length; at += 4) {
    for (let c = 0; c < 3; c++) rgba[at + c] = palette[c * size + samples[at]] / (unit ?? 1);
    rgba[at + 3] = samples[at + 1] * alphaScale + 0.5;
  }
  return rgba;
}

/** `offset` is set for ICC Lab, in which a and b are stored plus 128. In CIE Lab they are signed. */
export function fromLab(
  samples: Samples,
  { bits, format }: SampleType,
  offset: boolean,
  whitePoint: number[],
): Samples {
  const isFloat = format === 'float';
  if (!isFloat && (format === 'signed' || (bits !== 8 && bits !== 16)))
    throw unsupported('TIFF', `Lab colour in ${format} samples of ${bits} bits`);
  const full = fullScaleOf({ rgba: samples });
  const lightnessScale = isFloat ? 1 : 100 / (offset && bits === 16 ? 65280 : full);
  const chroma = (level: number): number => {
    if (isFloat) return level;
    const value = bits === 16 ? level / 256 : level;
    return offset ? value - 128 : value - (value >= 128 ? 256 : 0);
  };
  const cube = (t: number): number => (t > 6 / 29 ? t * t * t : (108 / 841) * (t - 4 / 29));
  const rgba = new Float32Array(samples.length);
  for (let at = 0; at < samples.length; at += 4) {
    const y = (samples[at] * lightnessScale + 16) / 116;
    rgba[at] = cube(y + chroma(samples[at + 1]) / 500);
    rgba[at + 1] = cube(y);
    rgba[at + 2] = cube(y - chroma(samples[at + 2]) / 200);
    rgba[at + 3] = samples[at + 3] / full;
  }
  // These are X, Y and Z as shares of the white's.
  const matrix = matrixToSrgb([...XYZ_PRIMARIES.slice(0, 6), ...(whitePoint.length === 2 ? whitePoint : D50)]);
  if (!matrix) throw damaged('TIFF', 'its white point is no colour');
  transformColours(rgba, matrix);
  for (let i = 0; i < rgba.length; i++) if (i % 4 < 3) rgba[i] = linearToSrgb(Math.max(0, Math.min(1, rgba[i])));
  return rgba;
}

/** `luma` weighs red, green and blue. `range` has the codes of black and white, then of 0 and 127 for Cb and for Cr. */
export function fromYCbCr(samples: Samples, { bits, format }: SampleType, luma: number[], range: number[]): Samples {
  if (format !== 'unsigned' || bits !== 8)
    throw unsupported('TIFF', `YCbCr colour in ${format} samples of ${bits} bits`);
  const [redShare, greenShare, blueShare] = luma.length === 3 ? luma : [0.299, 0.587, 0.114];
  const codes = range.length === 6 ? range : [0, 255, 128, 255, 128, 255];
  const valueAt = (at: number, c: number): number =>
    ((samples[at + c] - codes[2 * c]) * (c === 0 ? 255 : 127)) / (codes[2 * c + 1] - codes[2 * c]);
  const rgba = new Uint8ClampedArray(samples.buffer);
  for (let at = 0; at < samples.length; at += 4) {
    const y = valueAt(at, 0);
    const blue = y + valueAt(at, 1) * (2 - 2 * blueShare);
    const red = y + valueAt(at, 2) * (2 - 2 * redShare);
    rgba[at] = red;
    rgba[at + 1] = (y - redShare * red - blueShare * blue) / greenShare;
    rgba[at + 2] = blue;
  }
  return samples;
}
