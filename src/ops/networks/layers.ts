import { InputError } from '../errors.ts';
import type { NetworkModel } from '../values.ts';
import { GOOGLENET_LAYERS } from './googlenet-layout.ts';
import { PRETRAINED } from './pretrained.ts';
import { vggStages } from './vgg-layout.ts';
import { WAVELET_LAYERS } from './wavelet.ts';

/** GoogLeNet's layer for each level, a level being half the size of the last. It has none at full size. */
const GOOGLENET_LEVELS = ['conv1', 'conv1', 'conv2', 'inception_3a', 'inception_4a', 'inception_5a'];

export function modelTitle(model: NetworkModel): string {
  return model === 'wavelet' ? 'Wavelet network' : PRETRAINED[model].title;
}

export function layerNames(model: NetworkModel): string[] {
  if (model === 'googlenet') return GOOGLENET_LAYERS;
  return model === 'wavelet' ? WAVELET_LAYERS : vggStages(model).map(({ name }) => name);
}

export function standardLayers(model: NetworkModel): string[] {
  if (model === 'googlenet') return GOOGLENET_LEVELS.slice(1, 4);
  return model === 'wavelet' ? WAVELET_LAYERS : ['relu1_1', 'relu2_1', 'relu3_1', 'relu4_1'];
}

/** The layer of `model` that works at the same scale as another network's layer. */
export function counterpart(name: string, model: NetworkModel): string {
  const own = layerNames(model);
  if (own.includes(name)) return name;
  if (![...WAVELET_LAYERS, ...layerNames('vgg19'), ...GOOGLENET_LAYERS].includes(name)) {
    throw new InputError(`${modelTitle(model)} has no layer "${name}". It has ${own.join(', ')}.`);
  }
  const level = Number(/\d/.exec(name)?.[0]) + (/^(level|relu)/.test(name) ? 0 : 1);
  if (model === 'wavelet') return `level${Math.min(level, WAVELET_LAYERS.length)}`;
  if (model === 'googlenet') return GOOGLENET_LEVELS[level - 1];
  return name.startsWith('relu') ? `relu${level}_3` : `relu${Math.min(level, 5)}_1`;
}

/** The chosen layers in the network's order, and those that had to be replaced by their counterparts. */
export function resolveLayers(chosen: readonly string[], model: NetworkModel): { names: string[]; replaced: string[] } {
  const wanted = chosen.length > 0 ? chosen.map((name) => counterpart(name, model)) : standardLayers(model);
  const own = layerNames(model);
  return { names: own.filter((name) => wanted.includes(name)), replaced: chosen.filter((name) => !own.includes(name)) };
}
