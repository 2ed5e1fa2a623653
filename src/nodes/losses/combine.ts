import * as tf from '@tensorflow/tfjs-core';
import { defineNode, pointwise } from '../../graph-runtime/node-api/define.ts';
import { history, number, toggle } from '../../graph-runtime/node-api/params.ts';
import { InputError } from '../../ops/errors.ts';
import { totalOf } from '../../ops/losses/common.ts';
import { AT_MINIMUM } from '../solvers/balance.ts';
import { loss } from '../wire-types/loss.ts';

const PYTHON = `
def weighted_term(loss, row, weight, muted=False):
    return loss, row, weight, muted


def combine_terms(*terms):
    """Each loss becomes one term, named by its title and, if another has that title, its row."""
    titles = [loss.title for loss, *_ in terms]
    values, left_out = {}, []
    for loss, row, weight, muted in terms:
        name = f"{loss.title} {row}" if titles.count(loss.title) > 1 else loss.title
        values[name] = weight * total_of(loss)
        left_out += [name] if muted else []
    return Loss("Combine", values, tuple(left_out))`;

const BALANCED_PYTHON = `
class BalancedCombine(LossModule):
    """Weights are shares of the gradient at the first call. Set \`factors\` to None to measure again at the next."""

    def __init__(self):
        super().__init__()
        self.factors = None

    @staticmethod
    def gradient_norm(value, pixels):
        """None if there is no gradient, or if the picture is within rounding error of the term's minimum."""
        if not (torch.is_tensor(value) and value.requires_grad):
            return None
        (gradient,) = torch.autograd.grad(value, pixels, retain_graph=True, allow_unused=True)
        norm = 0 if gradient is None else gradient.cpu().double().norm().item()
        size = abs(value.item())
        usable = norm > 0 and math.isfinite(norm + size) and size >= ${AT_MINIMUM} * norm * math.sqrt(pixels.numel())
        return norm if usable else None

    def forward(self, pixels, *terms):
        if self.factors is None:
            if not (pixels.requires_grad and torch.is_grad_enabled()):
                raise InputError("The first call balances the terms, so its candidate must require a gradient.")
            norms = [self.gradient_norm(total_of(loss), pixels) for loss, *_ in terms]
            first = next((norm for norm in norms if norm), None)
            self.factors = [first / norm if norm else 1 for norm in norms]
            weights = (f"{loss.title} {weight * k:.3g}" for (loss, _, weight, _), k in zip(terms, self.factors))
            say(f"Balanced weights: {', '.join(weights)}")
        pairs = zip(terms, self.factors)
        return combine_terms(*((loss, row, weight * k, muted) for (loss, row, weight, muted), k in pairs))`;

/** Whether each row is left out of the sum. */
function mutedRows(rows: { mute: boolean; solo: boolean }[]): boolean[] {
  const anySolo = rows.some(({ solo }) => solo);
  const muted = rows.map(({ mute, solo }) => (anySolo ? !solo : mute));
  if (muted.every(Boolean)) throw new InputError('Every term is muted, so there is nothing to improve.');
  return muted;
}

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
    const muted = mutedRows(rows);
    const terms = rows.map(({ row, term, weight }, i) => {
      const twin = rows.some((other) => other.row !== row && other.term.title === term.title);
      return {
        name: twin ? `${term.title} ${row}` : term.title,
        row,
        value: tf.mul<tf.Scalar>(totalOf(term), weight),
        muted: muted[i],
        // The solver has multiplied it already (solvers/balance.ts).
        ...(balance && { weight }),
      };
    });
    return { loss: { title: 'Combine', terms, random: rows.some(({ term }, i) => term.random && !muted[i]) } };
  },
  pytorch(_inputs, { balance }, py) {
    const muted = mutedRows(py.rows);
    const combine = py.define(PYTHON);
    const terms = py.rows.map(({ term, row, weight }, i) =>
      py.call('weighted_term', [term], { row, weight, muted: muted[i] || undefined }),
    );
    if (!balance || !py.candidate) return py.call(combine, terms);
    return py.call(py.once(py.call(py.define(BALANCED_PYTHON), [])), [py.candidate, ...terms]);
  },
});
