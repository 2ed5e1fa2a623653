// Two sets of features that are to be compared or mixed.
import * as tf from '@tensorflow/tfjs-core';
import { InputError } from '../errors.ts';
import { sameSize, sizeText } from '../tensor/basics.ts';
import { crop } from '../tensor/resample.ts';
import { commonTiling, type Features } from '../values.ts';
import { mapLayers } from './layers.ts';

export function assertSameLayers(
  first: Features,
  second: Features,
  [one, other] = ['The candidate', 'the exemplar'],
): void {
  const ours = `${first.layers.map(({ name }) => name).join(', ')} of ${first.source}`;
  const theirs = `${second.layers.map(({ name }) => name).join(', ')} of ${second.source}`;
  if (ours !== theirs)
    throw new InputError(`${one} has ${ours}, but ${other} has ${theirs}. Choose the same layers on both.`);
  first.layers.forEach(({ name, map }, layer) => {
    const a = map.shape[3];
    const b = second.layers[layer].map.shape[3];
    if (a !== b)
      throw new InputError(
        `${one} has ${a} ${a === 1 ? 'channel' : 'channels'} in ${name}, but ${other} has ${b}. Treat both alike.`,
      );
  });
}

/** One layer of each, at one size. Of two autocorrelations that is the shifts which both have. */
export function alignedMaps(first: Features, second: Features, layer: number): tf.Tensor4D[] {
  const maps = [first, second].map(({ layers }) => layers[layer].map);
  if (sameSize(maps[0], maps[1])) return maps;
  if (first.kind !== 'autocorrelation') {
    const advice =
      first.kind === 'histogram'
        ? 'Give both histograms the same bins'
        : 'Crop the pictures to one size, or use a statistic that forgets the size, such as the Gram matrix';
    throw new InputError(
      `${first.layers[layer].name} is ${sizeText(maps[0])} on one side and ${sizeText(maps[1])} on the other. ${advice}.`,
    );
  }
  const height = Math.min(maps[0].shape[1], maps[1].shape[1]);
  const width = Math.min(maps[0].shape[2], maps[1].shape[2]);
  return maps.map((map) =>
    crop(map, { top: (map.shape[1] - height) / 2, left: (map.shape[2] - width) / 2, height, width }, 'zero'),
  );
}

export function mixFeatures(first: Features, second: Features, amount: number): Features {
  assertSameLayers(first, second, ['First', 'Second']);
  const mixed = mapLayers(first, (_, layer) => {
    const [a, b] = alignedMaps(first, second, layer);
    return tf.add(tf.mul(a, 1 - amount), tf.mul(b, amount));
  });
  return { ...mixed, tiles: commonTiling(first.tiles, second.tiles) };
}
