// One picture's Gram or covariance matrix, and the maps behind one of its entries.
import * as tf from '@tensorflow/tfjs-core';
import { covarianceMap, gramMap } from '../features/statistics.ts';
import type { Size } from '../image/bitmap.ts';
import { mainMap } from '../image/channels.ts';
import { fitWithin, readOnce } from '../image/tensors.ts';
import type { GramStatistic } from '../losses/gram.ts';
import { asGrey, centred, channelOf } from '../tensor/basics.ts';
import { resize } from '../tensor/resample.ts';
import type { Features, Image, NetworkModel } from '../values.ts';

/** A row and a column, counted from 0. */
export type Entry = readonly [number, number];

export interface MatrixQuery {
  statistic: GramStatistic;
  /** By default, and if there is no such layer, the first. */
  layer?: string;
  entry?: Entry;
}

/** All have one size. A covariance's channels are less their means, so the product's mean is always the entry. */
export interface EntryMaps extends Size {
  entry: Entry;
  row: Float32Array;
  column: Float32Array;
  product: Float32Array;
  /** The picture's brightness. */
  backdrop?: Float32Array;
}

export interface MatrixSide {
  layers: string[];
  layer: { name: string; channels: number };
  model?: NetworkModel;
  /** [channels, channels] */
  matrix: Float32Array;
  maps?: EntryMaps;
}

const MAP_SIDE = 256;

/** It reads its tensors before its first await. */
export async function matrixSide(
  { layers, model }: Features,
  picture: Image | undefined,
  { statistic, layer, entry }: MatrixQuery,
): Promise<MatrixSide> {
  const { name, map } = layers.find((other) => other.name === layer) ?? layers[0];
  const channels = map.shape[3];
  const [, height, width] = (picture?.pixels ?? map).shape;
  const size = fitWithin(width, height, MAP_SIDE);
  const read = async (compute: () => tf.Tensor4D): Promise<Float32Array> => {
    const { data } = await readOnce(() => resize(compute(), size.height, size.width, 'linear', 'mirror'));
    return data.slice(0, size.width * size.height);
  };
  const channel = (index: number): tf.Tensor4D =>
    statistic === 'gram' ? channelOf(map, index + 1) : centred(channelOf(map, index + 1));
  const mapsOf = async ([i, j]: Entry): Promise<EntryMaps> => {
    const [row, column, product, backdrop] = await Promise.all([
      read(() => channel(i)),
      read(() => channel(j)),
      read(() => tf.mul(channel(i), channel(j))),
      picture && read(() => asGrey(mainMap(picture).pixels)),
    ]);
    return { ...size, entry: [i, j], row, column, product, backdrop };
  };
  const [{ data }, maps] = await Promise.all([
    readOnce(() => (statistic === 'gram' ? gramMap(map) : covarianceMap(map))),
    entry?.every((index) => index < channels) ? mapsOf(entry) : undefined,
  ]);
  const matrix = data.slice(0, channels ** 2);
  return { layers: layers.map((other) => other.name), layer: { name, channels }, model, matrix, maps };
}
