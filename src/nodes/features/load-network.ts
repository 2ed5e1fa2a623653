import * as tf from '@tensorflow/tfjs-core';
import type { Footprint, LoadContext } from '../../graph-runtime/node-api/define.ts';
import { NodeError } from '../../graph-runtime/node-api/errors.ts';
import { formatBytes } from '../../ops/errors.ts';
import { googlenetFootprint, vggFootprint, waveletFootprint } from '../../ops/networks/footprint.ts';
import {
  filtersAsMatrix,
  googlenetLayers,
  type InceptionWeights,
  type LoadedInception,
} from '../../ops/networks/googlenet.ts';
import { googlenetStages } from '../../ops/networks/googlenet-layout.ts';
import { modelTitle, resolveLayers } from '../../ops/networks/layers.ts';
import { PRETRAINED, type PretrainedModel } from '../../ops/networks/pretrained.ts';
import { type LoadedStage, vggLayers } from '../../ops/networks/vgg.ts';
import { vggStages } from '../../ops/networks/vgg-layout.ts';
import { WAVELET_LAYERS, waveletLayers } from '../../ops/networks/wavelet.ts';
import { edgesOf, type Features, type Image, type Layer, type Network } from '../../ops/values.ts';
import { sizeOf, type TensorSpec } from '../../ops/weights/tensor-spec.ts';

/** A network down to the deepest chosen layer. */
export type LoadedNetwork = Omit<Network, 'model'> & { names: string[] } & (
    | { model: 'wavelet' }
    | { model: 'vgg19' | 'vgg16'; stages: LoadedStage[] }
    | { model: 'googlenet'; stages: LoadedInception[] }
  );

function missingWeights(model: PretrainedModel, layer: string, missing: TensorSpec[]): NodeError {
  // The hub's files hold 32-bit floats.
  const bytes = PRETRAINED[model].wholeBytes ?? missing.reduce((sum, tensor) => sum + 4 * sizeOf(tensor), 0);
  return new NodeError(`${modelTitle(model)} needs its weights up to ${layer}.`, {
    input: 'network',
    quickFixes: [
      { kind: 'download-weights', label: `Download ${formatBytes(bytes)}`, model, layer },
      { kind: 'choose-weights', label: 'Choose a file', model },
      { kind: 'set-params', label: 'Use the built-in network', params: { model: 'wavelet' } },
    ],
  });
}

/** Each convolution's weights by its key. Only GoogLeNet's have the matrix. */
async function loadWeights(
  model: PretrainedModel,
  deepest: string,
  context: LoadContext,
): Promise<(key: string) => InceptionWeights> {
  const { host } = context;
  const held = await host.describeWeights(model);
  const specs = PRETRAINED[model].tensors(deepest);
  const missing = specs.filter(({ name }) => !held?.tensors.includes(name));
  if (!held || missing.length > 0) throw missingWeights(model, deepest, missing);
  const loaded = new Map<string, object>();
  for (let i = 0; i < specs.length; i += 2) {
    const [weight, bias] = specs.slice(i, i + 2);
    const weights = await context.remember(`weights-${held.hash}-${weight.name}`, async () => {
      const filters = tf.tensor<tf.Rank.R4>(
        await host.readWeights(model, weight.name),
        weight.shape as tf.Tensor4D['shape'],
      );
      const matrix = model === 'googlenet' ? filtersAsMatrix(filters) : undefined;
      return { filters, matrix, bias: tf.tensor1d(await host.readWeights(model, bias.name)) };
    });
    loaded.set(weight.name, weights);
  }
  return (key) => loaded.get(`${key}.weight`) as InceptionWeights;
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
  if (model === 'wavelet') return { ...network, model, names };
  const deepest = names[names.length - 1];
  const weightsOf = await loadWeights(model, deepest, context);
  if (model === 'googlenet') {
    const stages = googlenetStages(deepest).map((stage) => ({
      ...stage,
      weights: stage.convolutions.map(({ key }) => weightsOf(key)),
    }));
    return { ...network, model, names, stages };
  }
  const stages = vggStages(model, deepest).map((stage) =>
    stage.key ? { ...stage, weights: weightsOf(stage.key) } : stage,
  );
  return { ...network, model, names, stages };
}

function levelsOf({ names }: LoadedNetwork): number {
  return WAVELET_LAYERS.indexOf(names[names.length - 1]) + 1;
}

export function networkFootprint(network: LoadedNetwork, withGradient: boolean): Footprint {
  if (network.model === 'wavelet') return waveletFootprint(levelsOf(network), withGradient);
  if (network.model === 'googlenet') return googlenetFootprint(network.stages, withGradient);
  return vggFootprint(network.stages, network.names, withGradient);
}

function layersOf(network: LoadedNetwork, image: Image): Layer[] {
  const padding = network.padding === 'auto' ? edgesOf(image) : network.padding;
  if (network.model === 'wavelet') return waveletLayers(image.pixels, levelsOf(network), padding);
  if (network.model === 'googlenet') return googlenetLayers(image.pixels, network.stages, network.names, padding);
  return vggLayers(image.pixels, network.stages, padding, network.pooling);
}

export function extractFeatures(network: LoadedNetwork, image: Image): Features {
  const { model, names } = network;
  const layers = layersOf(network, image).filter(({ name }) => names.includes(name));
  return { source: modelTitle(model), model, layers, tiles: image.tiles };
}
