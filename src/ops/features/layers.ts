import type { Tensor4D } from '@tensorflow/tfjs-core';
import { InputError } from '../errors.ts';
import { counterpart } from '../networks/layers.ts';
import type { Features, Image } from '../values.ts';

/** Treats an image as features with one layer, `pixels`. */
export function asFeatures(value: Features | Image): Features {
  return 'pixels' in value
    ? { source: 'a picture', layers: [{ name: 'pixels', map: value.pixels }], tiles: value.tiles, warp: value.warp }
    : value;
}

export function isPicture({ kind, layers }: Features): boolean {
  return !kind && layers[0].name === 'pixels';
}

export function mapLayers(features: Features, change: (map: Tensor4D, layer: number) => Tensor4D): Features {
  return { ...features, layers: features.layers.map(({ name, map }, layer) => ({ name, map: change(map, layer) })) };
}

/** A network's layer on the nth level of a pyramid. */
export function levelledName(name: string, level: number): string {
  return `${name}@${level}`;
}

/**
 * The named layers, or all if none is named. A name stands for that layer on every level of a pyramid, and a layer of
 * another network for the one at the same scale.
 */
export function chooseLayers(features: Features, names: readonly string[], note: (text: string) => void): Features {
  if (names.length === 0) return features;
  const { layers, model, source } = features;
  const called = (wanted: string): string[] =>
    layers.map(({ name }) => name).filter((name) => name === wanted || name.startsWith(`${wanted}@`));
  const chosen = names.flatMap((name) => {
    if (called(name).length > 0) return called(name);
    const other = model ? name.replace(/^[^@]*/, (base) => counterpart(base, model)) : name;
    if (called(other).length === 0)
      throw new InputError(
        `There is no layer ${other} in ${source}, only ${layers.map((layer) => layer.name).join(', ')}. Choose it on the Features nodes too.`,
      );
    note(`Using ${other} for ${name}.`);
    return called(other);
  });
  return { ...features, layers: layers.filter(({ name }) => chosen.includes(name)) };
}
