import { constant, defineNode } from '../../graph-runtime/node-api/define.ts';
import { mapLayers } from '../../ops/features/layers.ts';
import { weightedByMask } from '../../ops/image/masks.ts';
import { features } from '../wire-types/features.ts';
import { image } from '../wire-types/image/index.ts';

const PYTHON = `
def weight_by_mask(features, mask):
    def weighted(x):
        weights = mask_over(mask, x).relu()
        return x * (weights / (channel_means(weights) + 1e-6) + 1e-12).sqrt()

    return map_layers(features, weighted)`;

export default defineNode({
  id: 'apply-mask',
  version: 1,
  title: 'Apply mask',
  summary: 'Keeps the features under a mask, so that a loss sees only that region.',
  help: 'The mask is stretched over each layer. The scaling makes the Gram matrix that of the region alone, whatever its area.',
  formula: String.raw`F \sqrt{m / \operatorname{mean} m}`,
  inputs: { features: features(), mask: constant(image('Mask')) },
  params: {},
  outputs: { features: features('Masked') },
  differentiable: true,
  locality: () => ({ margin: 1, stride: 1 }),
  run: ({ features, mask }) => ({ features: mapLayers(features, (map) => weightedByMask(map, mask)) }),
  pytorch: ({ features, mask }, _, py) => py.call(py.define(PYTHON), [features, mask]),
});
