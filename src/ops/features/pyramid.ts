import * as tf from '@tensorflow/tfjs-core';
import { InputError } from '../errors.ts';
import { memoize } from '../memoize.ts';
import { blurAndHalve, resample } from '../tensor/resample.ts';
import { type Edges, type Padding, paddingsOf, sourceIndex, Taps } from '../tensor/taps.ts';
import { edgesOf, type Features, type Image, type PyramidKind } from '../values.ts';
import { collapseSteerable } from './steerable.ts';

/** Undoes `blurAndHalve`'s change of size with the same binomial filter. */
const doublingTaps = memoize((side: number, padding: Padding) => {
  const coarse = Math.ceil(side / 2);
  const rows = Array.from({ length: side }, (_, i) => {
    const weights = i % 2 ? [1 / 2, 1 / 2] : [1 / 8, 6 / 8, 1 / 8];
    return weights.map((weight, k): [number, number] => [sourceIndex(((i - 1) >> 1) + k, coarse, padding), weight]);
  });
  return new Taps(coarse, rows);
});

function enlarged(coarse: tf.Tensor4D, { shape }: tf.Tensor4D, edges: Edges): tf.Tensor4D {
  const [down, across] = paddingsOf(edges);
  return resample(coarse, doublingTaps(shape[1], down), doublingTaps(shape[2], across));
}

/** From fine to coarse. A Laplacian level is what the next Gaussian level lacks; the last is that level itself. */
export function pyramidOf(image: Image, kind: PyramidKind, levels: number): Features {
  const padding = edgesOf(image);
  const maps = [image.pixels];
  while (maps.length < levels) maps.push(blurAndHalve(maps[maps.length - 1], padding));
  const layers = maps.map((map, i) => ({
    name: `scale${i + 1}`,
    map: kind === 'laplacian' && i + 1 < levels ? tf.sub<tf.Tensor4D>(map, enlarged(maps[i + 1], map, padding)) : map,
  }));
  return {
    source: kind === 'gaussian' ? 'a Gaussian pyramid' : 'a Laplacian pyramid',
    kind,
    layers,
    tiles: image.tiles,
    warp: image.warp,
  };
}

export function isPyramid({ kind }: Features): boolean {
  return kind === 'gaussian' || kind === 'laplacian';
}

export function assertPyramid(features: Features): void {
  if (!isPyramid(features))
    throw new InputError(`This takes a pyramid, Gaussian or Laplacian, not the layers of ${features.source}.`);
}

export function isSteerable({ kind }: Features): boolean {
  return kind === 'steerable' || kind === 'complex-steerable';
}

export function collapse(pyramid: Features): Image {
  if (isSteerable(pyramid)) return { pixels: collapseSteerable(pyramid), tiles: pyramid.tiles };
  assertPyramid(pyramid);
  const maps = pyramid.layers.map(({ map }) => map);
  const pixels =
    pyramid.kind === 'gaussian'
      ? maps[0]
      : maps.reduceRight((coarse, band) => tf.add(band, enlarged(coarse, band, edgesOf(pyramid))));
  return { pixels, tiles: pyramid.tiles, warp: pyramid.warp };
}
