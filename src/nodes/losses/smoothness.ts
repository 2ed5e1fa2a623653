import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { number } from '../../graph-runtime/node-api/params.ts';
import { smoothness } from '../../ops/losses/smoothness.ts';
import { papers } from '../catalog/papers.ts';
import { chosen, chosenInPytorch, layers } from '../features/layer-choice.ts';
import { features } from '../wire-types/features.ts';
import { loss } from '../wire-types/loss.ts';
import { scaling } from './comparison.ts';

const PYTHON = `
def smoothness_loss(features, sigma, scaling):
    def soft_minimum(name, x):
        if scaling == "relative":
            x = x / mean_variance(x).sqrt()
        squares = torch.stack([(x - x.roll(shift, dim)) ** 2 for shift in (1, -1) for dim in (2, 3)])
        # Taken about the least square, so that neither a large sigma nor a tiny one loses the digits.
        least = squares.amin(0).detach()
        value = (least - torch.log1p(torch.expm1(sigma * (least - squares)).mean(0)) / sigma) / 2
        return value.mean((1, 2, 3)) if scaling == "relative" else value

    return per_layer("Smoothness", features, soft_minimum)`;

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
  locality: () => ({ margin: 1, stride: 1 }),
  run: ({ features }, { sigma, layers, scaling }, context) => ({
    loss: smoothness(chosen(features, layers, context), sigma, scaling),
  }),
  pytorch: ({ features }, { layers, ...params }, py) =>
    py.call(py.define(PYTHON), [chosenInPytorch(features, 'features', layers, py)], params),
});
