import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { toggle } from '../../graph-runtime/node-api/params.ts';
import { statisticOf } from '../../ops/features/statistics.ts';
import { centred } from '../../ops/tensor/basics.ts';
import { autocorrelation } from '../../ops/tensor/fourier.ts';
import { chosen, chosenInPytorch, layers } from '../features/layer-choice.ts';
import { features } from '../wire-types/features.ts';

const PYTHON = `
def autocorrelations(features, centre):
    tiles = features.tiles
    return statistic_of(features, "autocorrelation", lambda x: autocorrelation_of(centred(x) if centre else x, tiles))`;

export default defineNode({
  id: 'autocorrelation',
  version: 1,
  title: 'Autocorrelation',
  summary: 'How much each channel resembles itself at every shift.',
  help: 'No shift is in the middle of its picture, and a repeating pattern shows as a lattice of peaks. Shifts go up to half of each side, round the edges if the image tiles.',
  formula: String.raw`R_{ij} = \operatorname*{mean}_{q,p} f_{q,p}\, f_{q-i,p-j}`,
  inputs: { features: features() },
  params: {
    centre: toggle({
      label: 'Centre',
      help: "Takes away each channel's mean first, which leaves the pattern alone.",
      default: true,
    }),
    layers: layers('features'),
  },
  outputs: { features: features('Statistic') },
  differentiable: true,
  run: ({ features }, { centre, layers }, context) => ({
    features: statisticOf(chosen(features, layers, context), 'autocorrelation', (map) =>
      autocorrelation(centre ? centred(map) : map, features.tiles),
    ),
  }),
  pytorch: ({ features }, { layers, ...params }, py) =>
    py.call(py.define(PYTHON), [chosenInPytorch(features, 'features', layers, py)], params),
});
