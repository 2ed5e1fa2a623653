import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { names } from '../../graph-runtime/node-api/params.ts';
import { assertFitsInMemory } from '../../ops/backends/memory.ts';
import { isPicture, levelledName } from '../../ops/features/layers.ts';
import { isPyramid, assertPyramid } from '../../ops/features/pyramid.ts';
import { resolveLayers } from '../../ops/networks/layers.ts';
import { googlenetLocality, vggLocality, waveletLocality } from '../../ops/networks/locality.ts';
import { WAVELET_LAYERS } from '../../ops/networks/wavelet.ts';
import { asRgb } from '../../ops/tensor/basics.ts';
import type { Network } from '../../ops/values.ts';
import { features, imageOrFeatures } from '../wire-types/features.ts';
import { network } from '../wire-types/network.ts';
import { extractFeatures, loadNetwork, networkFootprint } from './load-network.ts';

const PYTHON = `
def extract_features(source, network, layers):
    """The source is a picture or a pyramid. On a pyramid's second level, the layer relu1_1 is called relu1_1@2."""
    if source.kind is None and "pixels" in source.layers:
        return Features(network(as_rgb(source.layers["pixels"]), source.tiles, layers), source.tiles)
    levels = [network(as_rgb(x), source.tiles, layers) for x in pyramid_levels(source)]
    return Features({f"{name}@{i}": x for i, level in enumerate(levels, 1) for name, x in level.items()}, source.tiles)`;

export default defineNode({
  id: 'features',
  version: 1,
  title: 'Features',
  summary: 'Shows an image to a network and keeps what its layers respond to.',
  help: 'Each layer is a stack of maps, one per filter, bright where that filter finds what it looks for. Deeper layers see larger patterns. The network runs only as deep as the deepest chosen layer. Given a pyramid, it runs on every level, and relu1_1@2 is that layer on the second.',
  inputs: { image: imageOrFeatures(), network: network() },
  params: {
    layers: names({
      label: 'Layers',
      help: "With none chosen: all five wavelet levels, VGG's relu1_1 to relu4_1, or GoogLeNet's conv1, conv2 and inception_3a. Another network's layers are replaced by those at the same scale.",
      from: 'network',
    }),
  },
  outputs: { features: features() },
  differentiable: true,
  // A network never depends on the candidate, so it is always there.
  load: ({ network }, { layers }, context) => loadNetwork(network as Network, layers, context),
  footprint: (network) => networkFootprint(network, true),
  locality(_, { loaded }) {
    if (loaded.model === 'wavelet')
      return waveletLocality(WAVELET_LAYERS.indexOf(loaded.names[loaded.names.length - 1]) + 1);
    return loaded.model === 'googlenet' ? googlenetLocality(loaded.stages) : vggLocality(loaded.stages);
  },
  run({ image }, _, context) {
    const { loaded } = context;
    if (!isPicture(image)) assertPyramid(image);
    const { shape } = image.layers[0].map;
    if (!context.varies('image')) assertFitsInMemory([networkFootprint(loaded, false)], shape[1], shape[2]);
    const levels = image.layers.map(({ map }) => extractFeatures(loaded, { pixels: asRgb(map), tiles: image.tiles }));
    const layers = levels.flatMap((level, i) =>
      level.layers.map(({ name, map }) => ({ name: levelledName(name, i + 1), map })),
    );
    return { features: isPyramid(image) ? { ...levels[0], layers } : levels[0] };
  },
  pytorch({ image, network }, { layers }, py) {
    const { names } = resolveLayers(layers, py.upstream('network', 'network')?.model as Network['model']);
    return py.call(py.define(PYTHON), [image, network], { layers: names });
  },
});
