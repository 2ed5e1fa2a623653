import { InputError } from '../errors.ts';
import type { Model } from '../values.ts';
import { VGG_MODELS, vggStages } from './vgg-layout.ts';
import { WAVELET_LAYERS } from './wavelet.ts';

export function modelTitle(model: Model): string {
  return model === 'wavelet' ? 'Wavelet network' : VGG_MODELS[model].title;
}

export function layerNames(model: Model): string[] {
  return model === 'wavelet' ? WAVELET_LAYERS : vggStages(model).map(({ name }) => name);
}

export function standardLayers(model: Model): string[] {
  return model === 'wavelet' ? WAVELET_LAYERS : ['relu1_1', 'relu2_1', 'relu3_1', 'relu4_1'];
}

/** The layer of `model` that works at the same scale as another network's layer. */
export function counterpart(name: string, model: Model): string {
  const own = layerNames(model);
  if (own.includes(name)) return name;
  if (![...WAVELET_LAYERS, ...layerNames('vgg19')].includes(name)) {
    throw new InputError(`${modelTitle(model)} has no layer "${name}". It has ${own.join(', ')}.`);
  }
  const level = Number(/\d/.exec(name)?.[0]) + (name.startsWith('pool') ? 1 : 0);
  if (model === 'wavelet') return `level${Math.min(level, WAVELET_LAYERS.length)}`;
  return name.startsWith('level') ? `relu${level}_1` : `relu${level}_3`;
}

/** The chosen layers in the network's order, and those that had to be replaced by their counterparts. */
export function resolveLayers(chosen: readonly string[], model: Model): { names: string[]; replaced: string[] } {
  const wanted = chosen.length > 0 ? chosen.map((name) => counterpart(name, model)) : standardLayers(model);
  const own = layerNames(model);
  return { names: own.filter((name) => wanted.includes(name)), replaced: chosen.filter((name) => !own.includes(name)) };
}
