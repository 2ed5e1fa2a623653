import * as tf from '@tensorflow/tfjs-core';
import type { Footprint, LoadContext } from '../../graph-runtime/define.ts';
import { NodeError } from '../../graph-runtime/errors.ts';
import { formatBytes } from '../../ops/errors.ts';
import { vggFootprint, waveletFootprint } from '../../ops/networks/footprint.ts';
import { modelTitle, resolveLayers } from '../../ops/networks/layers.ts';
import {
  sizeOf,
  type TensorSpec,
  tensorsOf,
  type VggModel,
  type VggStage,
  vggStages,
} from '../../ops/networks/vgg-layout.ts';
import { type LoadedStage, vggLayers } from '../../ops/networks/vgg.ts';
import { WAVELET_LAYERS, waveletLayers } from '../../ops/networks/wavelet.ts';
import { edgesOf, type Features, type Image, type Network } from '../../ops/values.ts';

/** A network down to the deepest chosen layer. The wavelet network has no stages. */
export interface LoadedNetwork extends Network {
  names: string[];
  stages: LoadedStage[];
}

function missingWeights(model: VggModel, layer: string, missing: TensorSpec[]): NodeError {
  // The hub's files hold 32-bit floats.
  const bytes = missing.reduce((sum, tensor) => sum + 4 * sizeOf(tensor), 0);
  return new NodeError(`${modelTitle(model)} needs its weights up to ${layer}.`, {
    input: 'network',
    remedies: [
      { kind: 'download-weights', label: `Download ${formatBytes(bytes)}`, model, layer },
      { kind: 'choose-weights', label: 'Choose a file', model },
      { kind: 'set-params', label: 'Use the built-in network', params: { model: 'wavelet' } },
    ],
  });
}

async function loadStages(model: VggModel, stages: VggStage[], context: LoadContext): Promise<LoadedStage[]> {
  const { host } = context;
  const held = await host.describeWeights(model);
  const missing = tensorsOf(stages).filter(({ name }) => !held?.tensors.includes(name));
  if (!held || missing.length > 0) throw missingWeights(model, stages[stages.length - 1].name, missing);
  const read = <T extends tf.Tensor>({ name, shape }: TensorSpec): Promise<T> =>
    context.remember(
      `weights-${held.hash}-${name}`,
      async () => tf.tensor(await host.readWeights(model, name), shape) as T,
    );
  const loaded: LoadedStage[] = [];
  for (const stage of stages) {
    const tensors = tensorsOf([stage]);
    loaded.push(
      stage.key ? { ...stage, weights: { filters: await read(tensors[0]), bias: await read(tensors[1]) } } : stage,
    );
  }
  return loaded;
}

export async function loadNetwork(
  network: Network,
  layers: readonly string[],
  context: LoadContext,
): Promise<LoadedNetwork> {
  const { model } = network;
  const { names, replaced } = resolveLayers(layers, model);
  if (replaced.length > 0)
    context.note(`${modelTitle(model)} has no ${replaced.join(', ')}. Using ${names.join(', ')}, at the same scales.`);
  const stages = model === 'wavelet' ? [] : await loadStages(model, vggStages(model, names.at(-1)), context);
  return { ...network, names, stages };
}

function levelsOf({ names }: LoadedNetwork): number {
  return WAVELET_LAYERS.indexOf(names[names.length - 1]) + 1;
}

export function networkFootprint(network: LoadedNetwork, withGradient: boolean): Footprint {
  if (network.model === 'wavelet') return waveletFootprint(levelsOf(network), withGradient);
  return vggFootprint(network.stages, network.names, withGradient);
}

export function extractFeatures(network: LoadedNetwork, image: Image): Features {
  const { model, stages, pooling, names } = network;
  const padding = network.padding === 'auto' ? edgesOf(image) : network.padding;
  const layers =
    model === 'wavelet'
      ? waveletLayers(image.pixels, levelsOf(network), padding)
      : vggLayers(image.pixels, stages, padding, pooling);
  return {
    source: modelTitle(model),
    model,
    layers: layers.filter(({ name }) => names.includes(name)),
    tiles: image.tiles,
  };
}
