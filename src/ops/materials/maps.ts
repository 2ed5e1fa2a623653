// A material is an image whose maps have these names. Any of them may be absent.
import type { ChannelRole } from '../values.ts';

export interface MaterialMap {
  label: string;
  role: ChannelRole;
  channels: 1 | 3;
}

/** In the order of a material's channels. Colour and emission are sRGB, normals OpenGL's, and white occlusion is open. */
export const MATERIAL_MAPS = {
  colour: { label: 'Colour', role: 'colour', channels: 3 },
  alpha: { label: 'Opacity', role: 'alpha', channels: 1 },
  normal: { label: 'Normal', role: 'normal', channels: 3 },
  height: { label: 'Height', role: 'height', channels: 1 },
  roughness: { label: 'Roughness', role: 'data', channels: 1 },
  occlusion: { label: 'Occlusion', role: 'data', channels: 1 },
  metalness: { label: 'Metalness', role: 'data', channels: 1 },
  emission: { label: 'Emission', role: 'data', channels: 3 },
} as const satisfies Record<string, MaterialMap>;

export type MaterialMapName = keyof typeof MATERIAL_MAPS;
