import { defineNode } from '../../graph-runtime/define.ts';
import { number } from '../../graph-runtime/params.ts';
import { weighted } from '../../ops/losses/common.ts';
import { loss } from '../support/ports.ts';

export default defineNode({
  id: 'combine',
  version: 1,
  title: 'Combine',
  summary: 'Adds any number of losses, each with a weight.',
  help: 'A new input appears whenever the last one is wired.',
  formula: String.raw`\sum_i w_i L_i`,
  inputs: {},
  params: {},
  rows: {
    inputs: { term: loss('Term') },
    params: {
      weight: number({
        label: 'Weight',
        help: 'Multiplies the term. A negative weight rewards what the term would penalise.',
        default: 1,
        min: -1e30,
        max: 1e30,
        slider: [0.001, 100],
        logarithmic: true,
        main: true,
      }),
    },
  },
  outputs: { loss: loss() },
  differentiable: true,
  run: (_inputs, _params, { rows }) => ({
    loss: { terms: rows.flatMap(({ term, weight }) => weighted(term, weight).terms) },
  }),
});
