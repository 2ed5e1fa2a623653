import { unsupported } from '../refusals.ts';

/** The names that the channels of a picture end in, in order of preference. */
const SETS = [[...'RGB'], ['RED', 'GREEN', 'BLUE'], [...'XYZ'], [...'RG'], ['Y']];

export interface Chosen {
  /** Indices of channels: one for grey, or up to three for red, green and blue. */
  colour: number[];
  alpha?: number;
}

function inLayer(names: string[], layer: string): Chosen | undefined {
  const find = (suffix: string): number =>
    names.findIndex((name) => name.toUpperCase() === layer.toUpperCase() + suffix);
  const alpha = [find('A'), find('ALPHA')].find((index) => index >= 0);
  const colour = SETS.map((set) => set.map(find)).find((indices) => !indices.includes(-1));
  return colour && { colour, alpha };
}

/** The channels outside any layer; or else the only layer with a picture, or Blender's combined one; or the only channel. */
export function chooseChannels(names: string[]): Chosen {
  const layers = [...new Set(names.map((name) => name.slice(0, name.lastIndexOf('.') + 1)))];
  const combined = layers.filter((layer) => layer.endsWith('Combined.'));
  for (const candidates of [[''], combined, layers]) {
    const pictures = candidates.flatMap((layer) => inLayer(names, layer) ?? []);
    if (pictures.length === 1) return pictures[0];
  }
  if (names.length === 1) return { colour: [0] };
  if (names.length === 2 && names[0] === 'A') return { colour: [1], alpha: 0 };
  throw unsupported('EXR', `no single picture among its channels (${listed(names)})`);
}

export function listed(names: string[]): string {
  return names.slice(0, 8).join(', ') + (names.length > 8 ? '…' : '');
}
