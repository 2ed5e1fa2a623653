import * as tf from '@tensorflow/tfjs-core';
import { defineNode, pointwise } from '../../graph-runtime/node-api/define.ts';
import { history, number, toggle } from '../../graph-runtime/node-api/params.ts';
import { InputError } from '../../ops/errors.ts';
import { totalOf } from '../../ops/losses/common.ts';
import { loss } from '../wire-types/loss.ts';

export default defineNode({
  id: 'combine',
  version: 1,
  title: 'Combine',
  summary: 'Adds any number of losses, each with a weight.',
  help: "A new input appears whenever the last one is wired. What moves the picture is a term's gradient, not its value, so compare their shares of the gradient.",
  formula: String.raw`\sum_i w_i L_i, \quad \text{balanced: } \sum_i w_i \frac{\lVert \nabla L_1(x_0) \rVert}{\lVert \nabla L_i(x_0) \rVert} L_i`,
  inputs: {},
  params: {
    balance: toggle({
      label: 'Balance',
      help: "The weights become shares of the gradient. At the solver's start, and on each level of coarse to fine, each is multiplied by the first term's gradient norm over its own term's. A term with no gradient there keeps its weight.",
      default: false,
      added: true,
    }),
    earlier: history({
      label: 'Earlier',
      help: 'The weights of the first steps, if a run was carried on after a change. They are what makes it repeatable.',
    }),
  },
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
      mute: toggle({ label: 'Mute', help: 'The term is still measured, but does not count.', default: false }),
      solo: toggle({ label: 'Solo', help: 'While any term is solo, only those count.', default: false }),
    },
  },
  outputs: { loss: loss() },
  differentiable: true,
  locality: pointwise,
  run(_inputs, { balance }, { rows }) {
    const anySolo = rows.some(({ solo }) => solo);
    const terms = rows.map(({ row, term, weight, mute, solo }) => {
      const twin = rows.some((other) => other.row !== row && other.term.title === term.title);
      return {
        name: twin ? `${term.title} ${row}` : term.title,
        row,
        value: tf.mul<tf.Scalar>(totalOf(term), weight),
        muted: anySolo ? !solo : mute,
        // The solver has multiplied it already (solvers/balance.ts).
        ...(balance && { weight }),
      };
    });
    if (terms.every(({ muted }) => muted)) throw new InputError('Every term is muted, so there is nothing to improve.');
    return { loss: { title: 'Combine', terms, random: rows.some(({ term }, i) => term.random && !terms[i].muted) } };
  },
});
