// A material whose channels are written in place, in the memory of its tensor where the backend allows.
import * as tf from '@tensorflow/tfjs-core';
import { SimdBackend } from '../../backends/simd-backend.ts';
import type { Size } from '../../image/bitmap.ts';
import { mapOf, namedChannels } from '../../image/channels.ts';
import { sizeOfImage } from '../../image/tensors.ts';
import type { Image, Tiling } from '../../values.ts';
import { MATERIAL_MAPS, type MaterialMapName } from '../maps.ts';
import type { Interleaved } from './write-map.ts';

export interface MaterialImage {
  pixels: Interleaved;
  /** The index of a map's first channel. */
  firstOf(map: MaterialMapName): number;
  /** Call once every channel is written. */
  finish(tiles: Tiling): Image;
}

export function newMaterial({ width, height }: Size, maps: readonly MaterialMapName[]): MaterialImage {
  const channelsOf = (map: MaterialMapName): ReturnType<typeof namedChannels> =>
    namedChannels(MATERIAL_MAPS[map].role, MATERIAL_MAPS[map].channels, map);
  const channels = maps.flatMap(channelsOf);
  const shape: tf.Tensor4D['shape'] = [1, height, width, channels.length];
  const length = width * height * channels.length;
  const backend = tf.backend();
  const own = backend instanceof SimdBackend ? backend : undefined;
  const tensor = own && (tf.engine().makeTensorFromTensorInfo(own.output(shape, () => undefined)) as tf.Tensor4D);
  const data = own && tensor ? own.heap.floats(own.addressOf(tensor), length) : new Float32Array(length);
  return {
    pixels: { width, height, channels: channels.length, data },
    firstOf: (map) => maps.slice(0, maps.indexOf(map)).flatMap(channelsOf).length,
    finish: (tiles) => ({ pixels: tensor ?? tf.tensor4d(data, shape), channels, tiles }),
  };
}

/** A mask of what is opaque. Where that is all, `tf.fill` would hold it twice once a kernel reads it. */
export function opacityOf(material: Image): Image {
  const opacity = mapOf(material, 'alpha');
  if (opacity) return { pixels: opacity.pixels, tiles: opacity.tiles };
  const whole = newMaterial(sizeOfImage(material), ['alpha']);
  whole.pixels.data.fill(1);
  return { pixels: whole.finish(false).pixels, tiles: false };
}
