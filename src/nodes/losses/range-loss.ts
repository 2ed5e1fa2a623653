import { defineNode, pointwise } from '../../graph-runtime/node-api/define.ts';
import { number } from '../../graph-runtime/node-api/params.ts';
import { rangeLoss } from '../../ops/losses/range.ts';
import { chosen, chosenInPytorch, layers } from '../features/layer-choice.ts';
import { features } from '../wire-types/features.ts';
import { loss } from '../wire-types/loss.ts';
import { scaling } from './comparison.ts';

const bound = { min: -1e30, max: 1e30, slider: [-1, 1], main: true } as const;

const PYTHON = `
def range_loss(features, low, high, scaling):
    if low >= high:
        raise InputError(f"Low ({low}) must be below High ({high}).")
    unit = 1 if scaling == "paper" else high - low
    return per_layer("Range", features, lambda name, x: ((x - high).relu() + (low - x).relu()).mean((1, 2, 3)) / unit)`;

export default defineNode({
  id: 'range-loss',
  version: 1,
  title: 'Range loss',
  summary: 'Penalises values outside an interval.',
  help: 'The Optimizer keeps pixels within 0 to 1 by itself. A narrower interval keeps them from black and white; after Colour space and Channel it bounds a colour.',
  formula: String.raw`\operatorname{mean} \left\lvert x - \operatorname{clamp}(x, a, b) \right\rvert`,
  inputs: { features: features() },
  params: {
    low: number({ label: 'Low', help: 'The least value that costs nothing.', default: 0, ...bound }),
    high: number({ label: 'High', help: 'The greatest value that costs nothing.', default: 1, ...bound }),
    layers: layers('features'),
    scaling: scaling("divides by the interval's width"),
  },
  outputs: { loss: loss() },
  differentiable: true,
  locality: pointwise,
  run: ({ features }, { low, high, layers, scaling }, context) => ({
    loss: rangeLoss(chosen(features, layers, context), low, high, scaling),
  }),
  pytorch: ({ features }, { layers, ...params }, py) =>
    py.call(py.define(PYTHON), [chosenInPytorch(features, 'features', layers, py)], params),
});
