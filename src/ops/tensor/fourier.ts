// Spectra and correlations of each channel of real maps.
import * as tf from '@tensorflow/tfjs-core';
import { primitives } from '../backends/active-primitives.ts';
import { quickLength } from '../kernels/fft.ts';
import { memoize } from '../memoize.ts';
import { tilesAlong, type Tiling } from '../values.ts';
import { crop, resample } from './resample.ts';
import { filterTaps, Taps, windowTaps } from './taps.ts';
import { linear } from './with-gradient.ts';

export interface Spectrum {
  re: tf.Tensor4D;
  im: tf.Tensor4D;
}

/** The unscaled DFT. Neither it nor `inverse` has a gradient. */
export function spectrumOf(x: tf.Tensor4D): Spectrum {
  const [re, im] = tf.split<tf.Tensor4D>(primitives().fft2(tf.concat([x, tf.zerosLike(x)]), false), 2);
  return { re, im };
}

/** The real part of the unscaled inverse DFT. */
export function inverse({ re, im }: Spectrum): tf.Tensor4D {
  return tf.split<tf.Tensor4D>(primitives().fft2(tf.concat([re, im]), true), 2)[0];
}

export function scaled({ re, im }: Spectrum, factor: tf.Tensor | number): Spectrum {
  return { re: tf.mul(re, factor), im: tf.mul(im, factor) };
}

/** Multiplies each frequency by cos + i·sin. */
export function phaseShifted({ re, im }: Spectrum, cos: tf.Tensor, sin: tf.Tensor): Spectrum {
  return { re: tf.sub(tf.mul(re, cos), tf.mul(im, sin)), im: tf.add(tf.mul(re, sin), tf.mul(im, cos)) };
}

export function positionsOf({ shape }: tf.Tensor4D): number {
  return shape[1] * shape[2];
}

/** |DFT|², unscaled. */
function power(x: tf.Tensor4D): tf.Tensor4D {
  return tf.customGrad<tf.Tensor4D>((input, save) => {
    const { re, im } = spectrumOf(input as tf.Tensor4D);
    (save as tf.GradSaveFunc)([re, im]);
    return {
      value: tf.add(tf.square(re), tf.square(im)),
      gradFunc: (dy, saved) =>
        tf.tidy(() => inverse(scaled({ re: saved[0] as tf.Tensor4D, im: saved[1] as tf.Tensor4D }, tf.mul(dy, 2)))),
    };
  })(x);
}

/** Power per position, so that its mean is the map's mean square. Frequency 0 is in the middle. */
export function powerSpectrum(x: tf.Tensor4D): tf.Tensor4D {
  const [, height, width] = x.shape;
  return tf.div(crop(power(x), { top: -(height >> 1), left: -(width >> 1), height, width }, 'wrap'), height * width);
}

/** Picks the shifts −reach…reach, and divides each by the DFT's length and by the number of products in it. */
const shiftTaps = memoize((side: number, length: number, reach: number, circular: boolean) => {
  const shifts = Array.from({ length: 2 * reach + 1 }, (_, i) => i - reach);
  return new Taps(
    length,
    shifts.map((shift) => [[(shift + length) % length, 1 / (length * (circular ? side : side - Math.abs(shift)))]]),
  );
});

/**
 * The mean product of each channel with its shifted self: over the overlap, or circular along axes that tile. Zero
 * shift is at the centre. Shifts go up to `reach` in y and x, by default half of each side.
 */
export function autocorrelation(
  x: tf.Tensor4D,
  tiles: Tiling,
  reach = [x.shape[1] >> 1, x.shape[2] >> 1],
): tf.Tensor4D {
  const sides = [x.shape[1], x.shape[2]];
  const circular = [tilesAlong(tiles, 'y'), tilesAlong(tiles, 'x')];
  const lengths = sides.map((side, axis) => (circular[axis] ? side : quickLength(side + reach[axis])));
  const padded = tiles === true ? x : crop(x, { top: 0, left: 0, height: lengths[0], width: lengths[1] }, 'zero');
  // The real part of the DFT of a real map is its own adjoint.
  const cosines = (map: tf.Tensor4D): tf.Tensor4D => spectrumOf(map).re;
  const [rows, columns] = sides.map((side, axis) => shiftTaps(side, lengths[axis], reach[axis], circular[axis]));
  return resample(linear(power(padded), cosines, cosines), rows, columns);
}

/** At each end of a line, that end's value minus the other's. */
const jumpTaps = memoize((side: number) => {
  const jump = (i: number): [number, number][] => [
    [i, 1],
    [side - 1 - i, -1],
  ];
  return new Taps(
    side,
    Array.from({ length: side }, (_, i) => (i === 0 || i === side - 1 ? jump(i) : [])),
  );
});

/** Takes away the smoothest map that has the same jumps across the borders (Moisan 2011), so that the rest tiles. */
export function periodicPart(x: tf.Tensor4D): tf.Tensor4D {
  const [, height, width] = x.shape;
  const rows = windowTaps(height, 0, height, 'zero');
  const columns = windowTaps(width, 0, width, 'zero');
  const jumps = tf.add<tf.Tensor4D>(resample(x, jumpTaps(height), columns), resample(x, rows, jumpTaps(width)));
  const gain = (_: unknown, i: number): number =>
    i &&
    1 /
      (height * width) /
      (4 - 2 * Math.cos((2 * Math.PI * Math.floor(i / width)) / height) - 2 * Math.cos((2 * Math.PI * i) / width));
  const gains = tf.tensor4d(Float32Array.from({ length: height * width }, gain), [1, height, width, 1]);
  return tf.sub(x, inverse(scaled(spectrumOf(jumps), gains)));
}

/** Fades a line out over a tenth of each end, lays it on a longer one, and keeps its mean square. */
const embedTaps = memoize((side: number, length: number) => {
  const fade = Array.from({ length: side }, (_, i) =>
    Math.sin((Math.PI / 2) * Math.min(1, Math.min(i + 0.5, side - i - 0.5) / (0.1 * side))),
  );
  const gain = Math.sqrt(length / fade.reduce((sum, value) => sum + value * value, 0));
  return new Taps(
    side,
    Array.from({ length }, (_, i) => (i < side ? [[i, gain * fade[i]]] : [])),
  );
});

/** A map of another size whose spectrum is like that of `x`, which must have zero mean. */
export function resizeKeepingSpectrum(x: tf.Tensor4D, tiles: Tiling, height: number, width: number): tf.Tensor4D {
  const rows = Math.min(height, x.shape[1]);
  const columns = Math.min(width, x.shape[2]);
  const whole = tiles === true && rows === x.shape[1] && columns === x.shape[2];
  const part = whole ? x : periodicPart(crop(x, { top: 0, left: 0, height: rows, width: columns }, 'zero'));
  const grow = (side: number, length: number): Taps =>
    side < length ? embedTaps(side, length) : filterTaps(side, side, 0, 1, 'zero', 1);
  return resample(part, grow(rows, height), grow(columns, width));
}
