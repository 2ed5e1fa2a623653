import { constant, defineNode } from '../../graph-runtime/node-api/define.ts';
import { toggle } from '../../graph-runtime/node-api/params.ts';
import { InputError } from '../../ops/errors.ts';
import { sizeOfImage, toBitmap } from '../../ops/image/tensors.ts';
import { balancedTargets, statisticsLoss, statisticTargets } from '../../ops/losses/portilla-simoncelli.ts';
import { colourAxesOf } from '../../ops/parametric/colour-axes.ts';
import { FAMILIES, type SmoothStatistic, statisticsOf } from '../../ops/parametric/statistics.ts';
import { asRgb } from '../../ops/tensor/basics.ts';
import type { Image } from '../../ops/values.ts';
import { papers } from '../catalog/papers.ts';
import { modelFor, modelParams } from '../parametric/model-params.ts';
import { image } from '../wire-types/image/index.ts';
import { loss } from '../wire-types/loss.ts';
import { scaling } from './comparison.ts';

export default defineNode({
  id: 'portilla-simoncelli-loss',
  version: 1,
  title: 'Portilla–Simoncelli loss',
  summary: "The error in the four families of Portilla and Simoncelli's statistics, as a loss with a term for each.",
  help: 'It combines with any other loss, and the pictures may differ in size. Both are treated as tiling. Portilla–Simoncelli statistics shows and exports the numbers.',
  formula: String.raw`\sum_{\text{families}} \operatorname{mean} \left(\frac{s - \hat s}{\text{its usual size}}\right)^2`,
  source: papers.portilla2000,
  departures:
    "The paper imposes the statistics in turn and has no loss. The pixels' least and greatest values are left out, and the bands' mean magnitudes are added. Balance also adds the high residual's skew and kurtosis, which keeps specks out.",
  inputs: { exemplar: constant(image('Exemplar')), candidate: image('Candidate') },
  params: {
    ...modelParams(),
    scaling: scaling("measures each statistic against the exemplar's variances"),
    balance: toggle({
      label: 'Balance',
      help: 'Measures each error by how far the pixels must move to remove it, so that an optimizer matches all statistics at a like rate. Without it faint bands and colours count as much as strong ones, and edges form far more slowly.',
      default: false,
      when: { scaling: ['relative'] },
      added: true,
    }),
  },
  outputs: { loss: loss() },
  differentiable: true,
  // The exemplar is held constant, so it is always there.
  load: async ({ exemplar }) => colourAxesOf(await toBitmap(exemplar as Image)),
  footprint: () => ({ fixed: 0, perPixel: 6000 }),
  run({ exemplar, candidate }, params, context) {
    const balanced = params.balance && params.scaling === 'relative';
    // With its variance alone, a start that lacks the high residual gets all of it in a few specks.
    const model = { ...modelFor(params, [exemplar, candidate].map(sizeOfImage), context), highShape: balanced };
    const measure = ({ pixels }: Image): SmoothStatistic[] => statisticsOf(asRgb(pixels), context.loaded, model);
    const targets = context.once(() =>
      balanced
        ? balancedTargets(measure(exemplar), asRgb(exemplar.pixels))
        : statisticTargets(measure(exemplar), params.scaling),
    );
    if (targets.length === 0)
      throw new InputError('The phase family needs two scales. Switch another on, or use more.');
    return { loss: statisticsLoss(measure(candidate), targets) };
  },
  pytorch({ exemplar, candidate }, params, py) {
    const { scales, orientations, scaling } = params;
    const module = py.call('PortillaSimoncelliLoss', [exemplar], {
      families: FAMILIES.filter((family) => params[family]),
      scales,
      orientations,
      window: (params.window - 1) | 1,
      scaling: params.balance && scaling === 'relative' ? 'balanced' : scaling,
    });
    return py.call(py.once(module), [candidate]);
  },
});
