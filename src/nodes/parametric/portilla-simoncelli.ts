import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { integer, seed } from '../../graph-runtime/node-api/params.ts';
import { portillaSimoncelliRound } from '../../ops/parametric/round.ts';
import { papers } from '../catalog/papers.ts';
import { image } from '../wire-types/image/index.ts';
import { size, tile } from '../wire-types/image/params.ts';
import { assertSomeFamily, modelParams } from './model-params.ts';
import { runRounds } from './run-rounds.ts';

const MOMENTUM = 0.8;

export default defineNode({
  id: 'portilla-simoncelli',
  version: 1,
  title: 'Portilla–Simoncelli',
  summary: "Shapes noise until four families of a steerable pyramid's statistics are the exemplar's.",
  help: 'Each round goes from coarse to fine and imposes one kind of statistic after another. Switch a family off to see what it keeps. At the end the node says how far each family is from its target. Portilla–Simoncelli statistics shows and exports them.',
  source: papers.portilla2000,
  departures:
    'Colour works on principal components, with correlations across them; a grey picture has one. The covariance steps move the bands as little as they can.',
  inputs: { exemplar: image('Exemplar') },
  params: {
    ...size(256),
    rounds: integer({
      label: 'Rounds',
      help: 'Of imposing all the statistics.',
      default: 50,
      min: 1,
      max: 10_000,
      slider: [1, 200],
      logarithmic: true,
      main: true,
    }),
    ...modelParams(),
    tile: tile(),
    seed: seed(),
  },
  outputs: { image: image() },
  role: 'solver',
  lengthParam: 'rounds',
  onCpu: true,
  async run({ exemplar }, params, context, task) {
    assertSomeFamily(params);
    const run = { exemplar, round: portillaSimoncelliRound(params), reported: params, keepsTimeline: false };
    return { image: (await runRounds(run, { ...params, momentum: MOMENTUM }, context, task)).image };
  },
});
