// Encodes a material's textures on request, each once.
import type { PngRows } from '../../formats/png/encode.ts';
import type { Arena } from '../../kernels/arena.ts';
import type { MaterialMapName } from '../maps.ts';
import { bitDepthOf } from './bit-depth.ts';
import { pack, sourcesOf, type TextureName } from './packing.ts';
import type { MaterialPlanes } from './planes.ts';

export type PngEncoder = (picture: PngRows) => Promise<Uint8Array>;

export interface TextureOptions {
  bitDepth: 'auto' | 8 | 16;
  /** With an automatic depth, these get 16 bits whatever their values. */
  deepMaps?: readonly MaterialMapName[];
  encode: PngEncoder;
  onProgress?: (done: number, total: number) => void;
}

export class Textures {
  private readonly encoded = new Map<string, Promise<Uint8Array>>();
  private readonly depths = new Map<MaterialMapName, 8 | 16>();
  private done = 0;

  constructor(
    readonly material: MaterialPlanes,
    private readonly options: TextureOptions,
    private readonly arena: Arena,
  ) {}

  has(texture: TextureName): boolean {
    return sourcesOf(texture, this.material).length > 0;
  }

  /** Textures that come out the same, such as colour with and without an absent alpha, share their bytes. */
  png(texture: TextureName): Promise<Uint8Array> {
    const { material, options } = this;
    const sources = sourcesOf(texture, material);
    const key = sources.map(({ map, index, inverted }) => [map, index, inverted].join()).join(' ');
    const encode = async (): Promise<Uint8Array> => {
      const deep = sources.some(({ map }) => map && this.depthOf(map) === 16);
      const bytes = await options.encode(pack(sources, material, deep ? 16 : 8, this.arena));
      options.onProgress?.(++this.done, this.encoded.size);
      return bytes;
    };
    const png = this.encoded.get(key) ?? encode();
    this.encoded.set(key, png);
    return png;
  }

  /** Resolves once nothing reads the planes any more, also after a failure. */
  async settled(): Promise<void> {
    await Promise.allSettled(this.encoded.values());
  }

  private depthOf(map: MaterialMapName): 8 | 16 {
    const { bitDepth, deepMaps } = this.options;
    const planes = this.material.maps.get(map);
    if (map === 'height') return 16;
    if (bitDepth !== 'auto') return bitDepth;
    if (deepMaps?.includes(map)) return 16;
    const depth = this.depths.get(map) ?? (planes ? bitDepthOf(planes, this.material) : 8);
    this.depths.set(map, depth);
    return depth;
  }
}
