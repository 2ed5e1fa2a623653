import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { choice } from '../../graph-runtime/node-api/params.ts';
import { modelTitle } from '../../ops/networks/layers.ts';
import { papers } from '../catalog/papers.ts';
import { network } from '../wire-types/network.ts';

export default defineNode({
  id: 'network',
  version: 1,
  title: 'Network',
  summary: 'The filters through which a texture is seen.',
  help: 'The built-in network has 30 fixed filters (oriented waves, colours and their local contrast) on each of five scales, each rectified with both signs. It needs no download and is many times faster. VGG was trained on photographs and renders objects better; it needs its weights. So does GoogLeNet (Inception v1), whose single channels make striking textures with the Activation loss.',
  source: papers.simonyan2015,
  departures:
    'Only the convolutions are used. Pooling is by average and edges are wrapped or mirrored, unless you choose otherwise.',
  inputs: {},
  params: {
    model: choice({
      label: 'Model',
      help: 'Which filters to use.',
      options: { wavelet: 'Wavelet (built in)', vgg19: 'VGG-19', vgg16: 'VGG-16', googlenet: 'GoogLeNet' },
      default: 'wavelet',
      main: true,
    }),
    padding: choice({
      label: 'Padding',
      help: 'What filters see beyond an edge. Automatic wraps around a picture that tiles, which is what makes a result seamless, and mirrors any other.',
      options: { auto: 'Automatic', wrap: 'Wrap', mirror: 'Mirror', zero: 'Zero' },
      default: 'auto',
    }),
    pooling: choice({
      label: 'Pooling',
      help: 'How VGG halves its maps. The average gives smoother gradients.',
      options: { average: 'Average', max: 'Maximum' },
      default: 'average',
      when: { model: ['vgg19', 'vgg16'] },
    }),
  },
  describe: ({ model }) => [modelTitle(model)],
  outputs: { network: network() },
  fingerprint: async ({ model }, host) =>
    model === 'wavelet' ? '' : ((await host.describeWeights(model))?.hash ?? ''),
  load: async (_, { model }, { host }) => (model === 'wavelet' ? undefined : host.describeWeights(model)),
  run(_, params, context) {
    if (context.loaded) context.note(`Weights from ${context.loaded.origin}.`);
    return { network: params };
  },
  pytorch(_, { model, padding, pooling }, py) {
    if (model === 'wavelet') return py.call('WaveletNetwork', [], { padding });
    if (model === 'googlenet') return py.call('GoogLeNet', ['weights'], { padding });
    return py.call('VGG', [py.literal(model), 'weights'], { padding, pooling });
  },
});
