// Functions that read neighbouring positions, or frequencies.
import * as tf from '@tensorflow/tfjs-core';
import { spectrumMap } from '../../features/statistics.ts';
import { centred } from '../../tensor/basics.ts';
import { autocorrelation, positionsOf, resizeKeepingSpectrum } from '../../tensor/fourier.ts';
import { fft2 } from '../../tensor/products.ts';
import { blur, crop, resample, resize } from '../../tensor/resample.ts';
import { filterTaps, paddingsOf, type Taps, windowTaps } from '../../tensor/taps.ts';
import { detach } from '../../tensor/with-gradient.ts';
import { edgesOf } from '../../values.ts';
import { type Implementations, type Maps, type Operand, real } from './implementation.ts';

type Map4 = tf.Tensor4D;

function difference({ map, tiles }: Operand, axis: 1 | 2): Map4 {
  const taps = (side: number, along: boolean): Taps =>
    along
      ? filterTaps(side, side, 0, 1, paddingsOf(edgesOf({ tiles }))[axis - 1], -1, 1)
      : windowTaps(side, 0, side, 'zero');
  return resample(map, taps(map.shape[1], axis === 1), taps(map.shape[2], axis === 2));
}

function pool(x: Map4, size: number): Map4 {
  const weights = Array.from({ length: size }, () => 1 / size);
  const [rows, columns] = [1, 2].map((axis) =>
    filterTaps(x.shape[axis], Math.floor(x.shape[axis] / size), 0, size, 'zero', ...weights),
  );
  return resample(x, rows, columns);
}

/** Orthonormal, so that a map and its transform have the same sum of squares. */
function transform({ map, imaginary = tf.zerosLike(map) }: Maps, inverse: boolean): Maps {
  const both = tf.div<Map4>(fft2(tf.concat([map, imaginary]), inverse), Math.sqrt(positionsOf(map)));
  const [re, im] = tf.split<Map4>(both, 2);
  return { map: re, imaginary: im };
}

export const FILTERS = {
  shift: real(
    '(x, right, down, tiles): return shift_map(x, -round(down), -round(right), edges_of(tiles))',
    (x, { maps: [{ shape, tiles }], numbers: [right, down] }) =>
      crop(x, { top: -down, left: -right, height: shape.height, width: shape.width }, edgesOf({ tiles })),
  ),
  dx: real('(x, tiles): return shift_map(x, 0, 1, edges_of(tiles)) - x', (_, { maps: [x] }) => difference(x, 2)),
  dy: real('(x, tiles): return shift_map(x, 1, 0, edges_of(tiles)) - x', (_, { maps: [x] }) => difference(x, 1)),
  blur: real('(x, radius, tiles): return gaussian_blur(x, radius, edges_of(tiles))', (x, { maps, numbers }) =>
    blur(x, numbers[0], edgesOf(maps[0])),
  ),
  pool: real('(x, size): return F.avg_pool2d(x, round(size))', (x, { numbers }) => pool(x, numbers[0])),
  resize: real(
    '(x, like, tiles): return resize_map(x, *like.shape[2:], "linear", edges_of(tiles))',
    (_, { maps: [x, { shape }] }) => resize(x.map, shape.height, shape.width, 'linear', edgesOf(x)),
  ),
  fft: { python: '(x): return torch.fft.fft2(x, norm="ortho")', apply: ({ maps: [x] }) => transform(x, false) },
  ifft: real('(x): return torch.fft.ifft2(x, norm="ortho").real', (_, { maps: [x] }) => transform(x, true).map),
  spectrum: real(
    '(x): return torch.fft.fftshift(torch.view_as_real(torch.fft.fft2(centred(x), norm="ortho")).square().sum(-1), (2, 3))',
    (x) => spectrumMap(x, 'power'),
  ),
  autocorrelation: real('(x, tiles): return autocorrelation_of(x, tiles)', (x, { maps }) =>
    autocorrelation(x, maps[0].tiles),
  ),
  periodic: real(
    '(x, like, tiles): return centred(resize_keeping_spectrum(centred(x.detach()), tiles, *like.shape[2:]))',
    (x, { maps: [{ tiles }, { shape }] }) =>
      centred(resizeKeepingSpectrum(centred(detach(x)), tiles, shape.height, shape.width)),
  ),
} satisfies Implementations;
