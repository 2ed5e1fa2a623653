import { defineNode } from '../../graph-runtime/define.ts';
import { names } from '../../graph-runtime/params.ts';
import { requireRoom } from '../../ops/backends/memory.ts';
import type { Network } from '../../ops/values.ts';
import { extractFeatures, loadNetwork, networkFootprint } from '../support/load-network.ts';
import { features, image, network } from '../support/ports.ts';

export default defineNode({
  id: 'features',
  version: 1,
  title: 'Features',
  summary: 'Shows an image to a network and keeps what its layers respond to.',
  help: 'Each layer is a stack of maps, one per filter, bright where that filter finds what it looks for. Deeper layers see larger patterns. The network runs only as deep as the deepest chosen layer.',
  inputs: { image: image(), network: network() },
  params: {
    layers: names({
      label: 'Layers',
      help: "With none chosen: all five wavelet levels, or VGG's relu1_1 to relu4_1. Another network's layers are replaced by those at the same scale.",
      from: 'network',
    }),
  },
  outputs: { features: features() },
  differentiable: true,
  // A network never depends on the candidate, so it is always there.
  load: ({ network }, { layers }, context) => loadNetwork(network as Network, layers, context),
  footprint: (network) => networkFootprint(network, true),
  run({ image }, _, { loaded, step }) {
    if (step === undefined)
      requireRoom([networkFootprint(loaded, false)], image.pixels.shape[1], image.pixels.shape[2]);
    return { features: extractFeatures(loaded, image) };
  },
});
