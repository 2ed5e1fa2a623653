import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { integer, seed } from '../../graph-runtime/node-api/params.ts';
import { patchLoss, patchTargets } from '../../ops/losses/patches.ts';
import { Random } from '../../ops/random.ts';
import { papers } from '../catalog/papers.ts';
import { layers } from '../features/layer-choice.ts';
import { oddSide } from '../pixels/neighbourhood.ts';
import { loss } from '../wire-types/loss.ts';
import { chosenPair, comparison, comparisonInPytorch, scaling } from './comparison.ts';

const PYTHON = `
class PatchLoss(LossModule):
    def __init__(self, exemplar, patch, sweeps, scaling, seed):
        super().__init__()
        self.exemplar, self.patch, self.sweeps, self.seed, self.weights = exemplar, patch, sweeps, seed, {}
        for name, x in exemplar.layers.items():
            require_side(f"Patches of {name} need an exemplar's map", x, patch)
            self.weights[name] = 1 if scaling == "paper" else 1 / (x.shape[1] * mean_variance(x))

    def forward(self, candidate, step):
        require_channels(candidate, channel_counts(self.exemplar))
        random = Random(self.seed, step)

        def error(name, x):
            require_side(f"Patches of {name} need a candidate's map", x, self.patch)
            source = self.exemplar.layers[name][0]
            pairs = [matched_patches(image, source, candidate.tiles, self.patch, self.sweeps, random) for image in x]
            return self.weights[name] * sum((ours - theirs).square().sum(0).mean() for ours, theirs in pairs)

        return per_layer("Patches", candidate, error)`;

export default defineNode({
  id: 'patch-loss',
  version: 1,
  title: 'Patch loss',
  summary: "Pulls every small patch towards the nearest of the exemplar's, which sharpens shapes.",
  help: 'Matches are searched afresh at each step, by PatchMatch, so use Adam. It is usually wired to the pictures or their pyramids, beside a Gram loss: alone, it settles on the smoothest patches. The pictures may differ in size.',
  formula: String.raw`\operatorname*{mean}_p \min_q \lVert x_p - e_q \rVert^2`,
  source: papers.kwatra2005,
  inputs: comparison(),
  params: {
    patch: oddSide('Patch', 'The side of a patch.', 7, 31),
    sweeps: integer({
      label: 'Sweeps',
      help: 'Of PatchMatch at each step. More find nearer patches.',
      default: 4,
      min: 1,
      max: 200,
      slider: [1, 16],
    }),
    layers: layers('exemplar'),
    scaling: scaling("divides by the exemplar's variance"),
    seed: seed(),
  },
  outputs: { loss: loss() },
  differentiable: true,
  run(inputs, { layers, scaling, seed, sweeps, ...params }, context) {
    const { candidate, exemplar } = chosenPair(inputs, layers, context);
    const patch = (params.patch - 1) | 1;
    const targets = context.once(() => patchTargets(exemplar, patch, scaling));
    return { loss: patchLoss(candidate, targets, { patch, sweeps }, Random.seeded(seed, context.step)) };
  },
  pytorch(inputs, params, py) {
    py.depart('It searches for matches on the CPU, whatever the device, which is slow on large pictures.');
    return comparisonInPytorch(PYTHON, inputs, { ...params, patch: (params.patch - 1) | 1 }, py, py.step);
  },
});
