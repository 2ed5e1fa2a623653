// A material's channels, as views of its image's interleaved floats.
import type { Size } from '../../image/bitmap.ts';
import { mapName } from '../../image/channels.ts';
import type { Arena } from '../../kernels/arena.ts';
import type { Image } from '../../values.ts';
import { MATERIAL_MAPS, type MaterialMapName } from '../maps.ts';
import { interleavedOf } from '../synthesis/interleaved.ts';

/** One channel, in kernel memory: pixel `i` is at `offset + i * stride`. */
export interface Plane {
  data: Float32Array;
  offset: number;
  stride: number;
}

export interface MaterialPlanes extends Size {
  /** In the order of `MATERIAL_MAPS`, each with the number of channels given there. */
  maps: Map<MaterialMapName, Plane[]>;
}

function meanOf(planes: Plane[], pixels: number, arena: Arena): Plane {
  const data = arena.floats(pixels);
  for (let i = 0; i < pixels; i++) {
    let sum = 0;
    for (const plane of planes) sum += plane.data[plane.offset + i * plane.stride];
    data[i] = sum / planes.length;
  }
  return { data, offset: 0, stride: 1 };
}

/** The planes are valid while the image and the arena are. On the WebAssembly backend nothing is copied. */
export async function planesOf(image: Image, arena: Arena): Promise<MaterialPlanes> {
  const { data, channels: all, ...size } = await interleavedOf(image, arena);
  const names = all.map(mapName);
  const maps: MaterialPlanes['maps'] = new Map();
  for (const name of Object.keys(MATERIAL_MAPS) as MaterialMapName[]) {
    const { channels } = MATERIAL_MAPS[name];
    const found = names.flatMap((other, offset) => (other === name ? { data, offset, stride: names.length } : []));
    if (found.length === channels) maps.set(name, found);
    else if (found.length === 1) maps.set(name, Array<Plane>(channels).fill(found[0]));
    else if (found.length > 0) maps.set(name, [meanOf(found, size.width * size.height, arena)]);
  }
  return { ...size, maps };
}
