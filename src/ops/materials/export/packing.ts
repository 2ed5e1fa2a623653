// The textures that a material can be packed into, and their samples.
import type { PngRows } from '../../formats/png/encode.ts';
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

/**
 * Fills one channel of a row from the pixels that start at `first`. Inverting the level, and not the value, makes the
 * rounding the same either way. Each `| 0` keeps the loop in integers, which halves its time.
 */
function quantize(source: Plane, first: number, row: Plane<Uint8Array | Uint16Array>, top: number, mask: number): void {
  const { data } = source;
  const levels = row.data;
  const stride = source.stride | 0;
  const step = row.stride | 0;
  const most = top | 0;
  const end = levels.length | 0;
  let from = (source.offset + first * stride) | 0;
  for (let to = row.offset | 0; to < end; to = (to + step) | 0, from = (from + stride) | 0) {
    const level = (data[from] * most + 0.5) | 0;
    levels[to] = (level < 0 ? 0 : level > most ? most : level) ^ mask;
  }
}

/** Each row is computed when it is asked for, so no copy of the picture is held. */
export function pack(sources: ChannelSource[], { width, height, maps }: MaterialPlanes, bits: 8 | 16): PngRows {
  const channels = sources.length as PngRows['channels'];
  const data = new (bits === 8 ? Uint8Array : Uint16Array)(width * channels);
  const top = bits === 8 ? 0xff : 0xffff;
  const varying = sources.flatMap(({ map, index = 0, inverted, neutral = 0 }, offset) => {
    const source = map && maps.get(map)?.[index];
    const mask = inverted ? top : 0;
    if (source) return { source, row: { data, offset, stride: channels }, mask };
    for (let at = offset; at < data.length; at += channels) data[at] = (neutral * top) ^ mask;
    return [];
  });
  const rowAt: PngRows['rowAt'] = (y) => {
    for (const { source, row, mask } of varying) quantize(source, y * width, row, top, mask);
    return data;
  };
  return { width, height, channels, bits, rowAt };
}
