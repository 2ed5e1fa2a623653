import { defineNode } from '../../graph-runtime/define.ts';
import { number } from '../../graph-runtime/params.ts';
import { smoothness } from '../../ops/losses/smoothness.ts';
import { chosen, layers } from '../support/layers.ts';
import { papers } from '../support/papers.ts';
import { scaling } from '../support/params.ts';
import { features, loss } from '../support/ports.ts';

export default defineNode({
  id: 'smoothness',
  version: 1,
  title: 'Smoothness',
  summary: 'Asks each value to be like one of its neighbours, which removes specks and spares edges.',
  help: 'd is the difference to each of the four neighbours, round the edges. It needs no exemplar.',
  formula: String.raw`-\frac{1}{2\sigma} \sum \log \operatorname*{mean}_{4} e^{-\sigma d^2}`,
  source: papers.sendik2017,
  departures: 'The authors take the first layer before its ReLU; here it is after.',
  inputs: { features: features() },
  params: {
    sigma: number({
      label: 'Sharpness',
      help: 'σ. Near 0 all neighbours count alike; the higher, the more only the most similar one counts. With Paper scaling on VGG the authors use 0.0001.',
      default: 1,
      min: 1e-8,
      max: 1e4,
      slider: [0.01, 100],
      logarithmic: true,
    }),
    layers: layers('features'),
    scaling: scaling("measures d in the layer's own standard deviations and takes the mean"),
  },
  outputs: { loss: loss() },
  differentiable: true,
  run: ({ features }, { sigma, layers, scaling }, context) => ({
    loss: smoothness(chosen(features, layers, context), sigma, scaling),
  }),
});
