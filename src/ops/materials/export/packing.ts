// The textures that a material can be packed into, and their samples.
import type { Samples } from '../../formats/png/encode.ts';
import type { MaterialMapName } from '../maps.ts';
import type { MaterialPlanes, Plane } from './planes.ts';

/** One channel of a texture. */
export interface ChannelSource {
  map?: MaterialMapName;
  /** The channel within that map. */
  index?: number;
  /** It is stored as one minus its value. */
  inverted?: boolean;
  /** The value to take if the material lacks the map. Without one, the channel is then left out. */
  neutral?: 0 | 1;
}

function rgb(map: MaterialMapName): ChannelSource[] {
  return [0, 1, 2].map((index) => ({ map, index }));
}

const OCCLUSION = { map: 'occlusion', neutral: 1 } as const;
const ROUGHNESS = { map: 'roughness', neutral: 1 } as const;
const METALNESS = { map: 'metalness', neutral: 0 } as const;

const PACKINGS = {
  colour: rgb('colour'),
  colourAlpha: [...rgb('colour').map((source) => ({ ...source, neutral: 1 as const })), { map: 'alpha' }],
  alpha: [{ map: 'alpha' }],
  normal: rgb('normal'),
  normalDirectX: rgb('normal').map((source) => ({ ...source, inverted: source.index === 1 })),
  height: [{ map: 'height' }],
  roughness: [{ map: 'roughness' }],
  occlusion: [{ map: 'occlusion' }],
  metalness: [{ map: 'metalness' }],
  emission: rgb('emission'),
  orm: [OCCLUSION, ROUGHNESS, METALNESS],
  // Blue is the detail mask, which at 1 lets a detail map show everywhere.
  maskMap: [METALNESS, OCCLUSION, { neutral: 1 }, { ...ROUGHNESS, inverted: true }],
} satisfies Record<string, ChannelSource[]>;

export type TextureName = keyof typeof PACKINGS;

/** A texture's channels for a material; none if the material has none of its maps. */
export function sourcesOf(texture: TextureName, { maps }: MaterialPlanes): ChannelSource[] {
  const sources: ChannelSource[] = PACKINGS[texture];
  const present = ({ map }: ChannelSource): boolean => map !== undefined && maps.has(map);
  return sources.some(present) ? sources.filter((source) => present(source) || source.neutral !== undefined) : [];
}

/** A texture's channels are filled this many pixels at a time, so that the interleaved floats are fetched only once. */
const BLOCK_PIXELS = 1024;

/**
 * Inverting the level, and not the value, makes the rounding the same either way. Each `| 0` keeps the loop in
 * integers, which halves its time.
 */
function quantize(source: Plane, target: Plane<Samples['data']>, first: number, top: number, mask: number): void {
  const { data } = source;
  const levels = target.data;
  const stride = source.stride | 0;
  const step = target.stride | 0;
  const most = top | 0;
  const end = Math.min(levels.length, (first + BLOCK_PIXELS) * step) | 0;
  let from = (source.offset + first * stride) | 0;
  for (let to = (target.offset + first * step) | 0; to < end; to = (to + step) | 0, from = (from + stride) | 0) {
    const level = (data[from] * most + 0.5) | 0;
    levels[to] = (level < 0 ? 0 : level > most ? most : level) ^ mask;
  }
}

export function pack(sources: ChannelSource[], { width, height, maps }: MaterialPlanes, bits: 8 | 16): Samples {
  const channels = sources.length as Samples['channels'];
  const data = new (bits === 8 ? Uint8Array : Uint16Array)(width * height * channels);
  const top = bits === 8 ? 0xff : 0xffff;
  const copies = sources.map(({ map, index = 0, inverted, neutral = 0 }, offset) => ({
    source: (map && maps.get(map)?.[index]) ?? { data: Float32Array.of(neutral), offset: 0, stride: 0 },
    target: { data, offset, stride: channels },
    mask: inverted ? top : 0,
  }));
  for (let first = 0; first < width * height; first += BLOCK_PIXELS)
    for (const { source, target, mask } of copies) quantize(source, target, first, top, mask);
  return { width, height, channels, data };
}
