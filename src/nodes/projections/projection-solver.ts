import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { integer, number, seed } from '../../graph-runtime/node-api/params.ts';
import { ALL_FAMILIES } from '../../ops/parametric/noise-shaper.ts';
import { papers } from '../catalog/papers.ts';
import { modelParams, pyramidShape } from '../parametric/model-params.ts';
import { runRounds } from '../parametric/run-rounds.ts';
import { frames } from '../wire-types/frames.ts';
import { image } from '../wire-types/image/index.ts';
import { size, tile } from '../wire-types/image/params.ts';
import { projection } from './projection-node.ts';

export default defineNode({
  id: 'projection-solver',
  version: 1,
  title: 'Projection solver',
  summary: "Shapes white noise by giving it the exemplar's statistics, one kind after another, round after round.",
  help: 'A round makes the projections in the order of their inputs. Each undoes a little of the others, so it takes many rounds. Those of Portilla–Simoncelli share one pass through the pyramid as long as they go from magnitudes to phase and colour, lowpass, highpass and pixels; one out of that order starts another pass. With any of them, the node says at the end how far all four families are from their targets, imposed or not.',
  formula: String.raw`x_{t+1} = P_n \cdots P_1 \big(x_t + m\,(x_t - x_{t-1})\big)`,
  source: papers.portilla2000,
  inputs: { exemplar: image('Exemplar') },
  rows: { inputs: { projection: projection() }, params: {} },
  params: {
    ...size(256),
    rounds: integer({
      label: 'Rounds',
      help: 'Of making all the projections.',
      default: 50,
      min: 1,
      max: 10_000,
      slider: [1, 200],
      logarithmic: true,
      main: true,
    }),
    momentum: number({
      label: 'Momentum',
      help: "A round starts this share of the last one's change further on. Portilla–Simoncelli has 0.8, and Heeger–Bergen none.",
      default: 0.8,
      min: 0,
      max: 0.95,
    }),
    ...pyramidShape(),
    window: modelParams().window,
    tile: tile(),
    seed: seed(),
  },
  outputs: { image: image(), timeline: frames('Timeline') },
  role: 'solver',
  lengthParam: 'rounds',
  onCpu: true,
  run({ exemplar }, params, context, task) {
    const round = context.rows.flatMap(({ projection: part }) => (part.on ? part.projection : []));
    if (round.length === 0)
      context.note('Every projection is switched off, so this is the noise that a run starts from.');
    return runRounds({ exemplar, round, reported: ALL_FAMILIES, keepsTimeline: true }, params, context, task);
  },
});
