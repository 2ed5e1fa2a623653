// The textures that a material can be packed into, and their samples.
import type { PngRows } from '../../formats/png/encode.ts';
import type { Arena } from '../../kernels/arena.ts';
import { ONE_TASK } from '../../kernels/on-arrays.ts';
import { kernels } from '../../kernels/pool.ts';
import type { MaterialMapName } from '../maps.ts';
import type { MaterialPlanes } from './planes.ts';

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

/** The most channels of a texture. */
const LANES = 4;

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
 * Each row is computed when it is asked for, so no copy of the picture is held. Inverting the level, and not the value,
 * makes the rounding the same either way.
 */
export function pack(
  sources: ChannelSource[],
  { width, height, maps }: MaterialPlanes,
  bits: 8 | 16,
  arena: Arena,
): PngRows {
  const channels = sources.length as PngRows['channels'];
  const bytes = bits / 8;
  const neutrals = arena.floats(LANES);
  const table = arena.integers(3 * LANES);
  for (let lane = 0; lane < LANES; lane++) {
    const { map, index = 0, inverted, neutral = 0 }: ChannelSource = sources.at(lane) ?? {};
    neutrals[lane] = neutral;
    const { data, offset, stride } = (map && maps.get(map)?.[index]) ?? { data: neutrals, offset: lane, stride: 0 };
    table[lane] = data.byteOffset + 4 * offset;
    table[LANES + lane] = 4 * stride;
    table[2 * LANES + lane] = inverted ? 2 ** bits - 1 : 0;
  }
  const { buffer, byteOffset } = arena.integers(Math.ceil((width * channels * bytes) / 4) + 2);
  const row = new Uint8Array(buffer, byteOffset, width * channels * bytes);
  const rowAt: PngRows['rowAt'] = (y) => {
    kernels().run('quantizePixels', ONE_TASK, table.byteOffset, y * width, width, byteOffset, channels, bytes);
    return row;
  };
  return { width, height, channels, bits, rowAt };
}
