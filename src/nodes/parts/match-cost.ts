import { defineNode, optional } from '../../graph-runtime/node-api/define.ts';
import { NodeError } from '../../graph-runtime/node-api/errors.ts';
import { number, type NumberParam } from '../../graph-runtime/node-api/params.ts';
import { principalMaps } from '../../ops/copying/principal-maps.ts';
import { isPicture } from '../../ops/features/layers.ts';
import { isPyramid, isSteerable } from '../../ops/features/pyramid.ts';
import type { Features } from '../../ops/values.ts';
import { features } from '../wire-types/features.ts';
import { image } from '../wire-types/image/index.ts';
import { part } from '../wire-types/part/index.ts';
import type { CostTerm } from '../wire-types/part/value.ts';
import { withVariance } from './fit-cost.ts';

/** Each map of three channels costs a search as much as the colour does. A term of more layers has one for each. */
const MAPS_PER_TERM = 4;
const NO_PLACES =
  'A statistic sums over all places, so it cannot tell one place from another. Wire the features that it was made from.';

function weight(label: string, help: string, value: number): NumberParam {
  return number({ label, help, default: value, min: 0, max: 100, slider: [0, 4] });
}

/** Every layer counts alike. */
async function termOf(given: Features, weight: number, row: number): Promise<CostTerm> {
  const { layers, kind, source } = given;
  if (kind && !isPyramid(given) && !isSteerable(given)) throw new NodeError(NO_PLACES);
  const maps = [];
  for (const { map } of layers) {
    const principal = await principalMaps(map, Math.max(1, Math.floor(MAPS_PER_TERM / layers.length)));
    if (!principal.every(({ data }) => data.every(Number.isFinite)))
      throw new NodeError(`"Features ${row}" holds values that are not finite numbers.`);
    maps.push(...withVariance(principal, 1 / layers.length));
  }
  return { name: isPicture(given) ? `Image ${row}` : source, weight, maps };
}

export default defineNode({
  id: 'match-cost',
  version: 1,
  title: 'Match cost',
  summary: 'What counts as a good match for a copying method.',
  help: "It is a weighted sum of squared differences over the neighbourhood. Wire any Image or Features that were made from the exemplar, such as a network's layers: a pixel of the result has the features of the place that it was copied from. Each term is scaled to the colour's variance, so a weight of 1 counts as much as the colour. With a Guide, the result also follows that picture's brightness, and takes its shape.",
  formula: String.raw`C = \sum_t w_t \sum_{p \in N} g_p \lVert f_t(p) - f_t(q_p) \rVert^2 + \lambda\, \mathrm{uses}(q)`,
  departures: 'A layer is reduced to its first 3 to 12 principal components.',
  inputs: { guide: optional(image('Guide')) },
  rows: {
    inputs: { feature: features() },
    params: { weight: weight('Weight', 'At 1 these features count as much as the colour.', 1) },
  },
  rowsOptional: true,
  conflicts: [{ when: { feature: { category: 'Statistics' } }, message: NO_PLACES }],
  params: {
    colour: weight('Colour', 'The weight of the difference in colour.', 1),
    gradients: weight('Gradients', 'The weight of the difference in edges, whatever their colour.', 0),
    evenness: number({
      label: 'Evenness',
      help: 'The usage penalty: the price of using a part of the exemplar again. Without it smooth parts take over.',
      default: 0,
      min: 0,
      max: 5,
      slider: [0, 1],
    }),
    fidelity: number({
      label: 'Fidelity',
      help: 'With a Guide: how much it counts against the texture.',
      default: 0.5,
      min: 0.01,
      max: 0.99,
    }),
  },
  outputs: { cost: part('Cost', 'cost') },
  onCpu: true,
  async run({ guide }, { colour, gradients, evenness, fidelity }, context) {
    const terms: CostTerm[] = [];
    for (const { feature, weight, row } of context.rows.filter(({ weight }) => weight > 0)) {
      const term = await termOf(feature, weight, row);
      if (term.maps.length > 0) terms.push(term);
      else context.note(`"Features ${row}" is the same everywhere, so it has no effect.`);
    }
    const cost = { colour, gradients, terms, evenness, ...(guide && { guide: { image: guide, fidelity } }) };
    return { cost: { kind: 'cost' as const, cost } };
  },
});
