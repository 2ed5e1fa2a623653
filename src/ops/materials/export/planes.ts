// A material's channels, as views of its image's interleaved floats.
import * as tf from '@tensorflow/tfjs-core';
import { SimdBackend } from '../../backends/simd-backend.ts';
import type { Size } from '../../image/bitmap.ts';
import { channelsOf, mapName } from '../../image/channels.ts';
import { sizeOfImage } from '../../image/tensors.ts';
import type { Image } from '../../values.ts';
import { MATERIAL_MAPS, type MaterialMapName } from '../maps.ts';

/** One channel: pixel `i` is at `offset + i * stride`. */
export interface Plane<Data = Float32Array> {
  data: Data;
  offset: number;
  stride: number;
}

export interface MaterialPlanes extends Size {
  /** In the order of `MATERIAL_MAPS`, each with the number of channels given there. */
  maps: Map<MaterialMapName, Plane[]>;
}

function meanOf(planes: Plane[], pixels: number): Plane {
  const data = new Float32Array(pixels);
  for (let i = 0; i < pixels; i++) {
    let sum = 0;
    for (const plane of planes) sum += plane.data[plane.offset + i * plane.stride];
    data[i] = sum / planes.length;
  }
  return { data, offset: 0, stride: 1 };
}

/** On the WebAssembly backend nothing is copied, so the planes are valid only while the image is. */
export async function planesOf(image: Image): Promise<MaterialPlanes> {
  const { pixels } = image;
  const backend = tf.backend();
  const data =
    backend instanceof SimdBackend
      ? backend.heap.floats(backend.addressOf(pixels), pixels.size)
      : await pixels.data<'float32'>();
  const size = sizeOfImage(image);
  const names = channelsOf(image).map(mapName);
  const maps: MaterialPlanes['maps'] = new Map();
  for (const name of Object.keys(MATERIAL_MAPS) as MaterialMapName[]) {
    const { channels } = MATERIAL_MAPS[name];
    const found = names.flatMap((other, offset) => (other === name ? { data, offset, stride: names.length } : []));
    if (found.length === channels) maps.set(name, found);
    else if (found.length === 1) maps.set(name, Array<Plane>(channels).fill(found[0]));
    else if (found.length > 0) maps.set(name, [meanOf(found, size.width * size.height)]);
  }
  return { ...size, maps };
}
