import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { integer, seed } from '../../graph-runtime/node-api/params.ts';
import { toBitmap } from '../../ops/image/tensors.ts';
import { NoiseShaper } from '../../ops/parametric/noise-shaper.ts';
import { heegerBergenRound } from '../../ops/parametric/round.ts';
import { Random } from '../../ops/random.ts';
import type { Image } from '../../ops/values.ts';
import { papers } from '../catalog/papers.ts';
import { image } from '../wire-types/image/index.ts';
import { size, tile } from '../wire-types/image/params.ts';
import { cutFromTorus, pyramidKind, pyramidShape } from './model-params.ts';
import { shapingFor } from './run-rounds.ts';

export default defineNode({
  id: 'heeger-bergen',
  version: 1,
  title: 'Heeger–Bergen',
  summary: "Gives each band of a noise's pyramid the histogram of the exemplar's, again and again.",
  help: 'Bands are matched apart, so nothing makes them line up into edges: it suits fine, random textures. Colours are matched along their principal components, also apart; Match colours removes the false hues that this can leave.',
  source: papers.heeger1995,
  inputs: { exemplar: image('Exemplar') },
  params: {
    ...size(256),
    pyramid: pyramidKind(),
    ...pyramidShape(),
    rounds: integer({
      label: 'Rounds',
      help: 'Of matching and collapsing.',
      default: 5,
      min: 1,
      max: 1000,
      slider: [1, 20],
      main: true,
    }),
    tile: tile(),
    seed: seed(),
  },
  outputs: { image: image() },
  onCpu: true,
  async run({ exemplar }, params, context, task) {
    const settings = { ...params, window: 1, momentum: 0 };
    const round = heegerBergenRound(params.pyramid);
    const shaper = new NoiseShaper(shapingFor(await toBitmap(exemplar), exemplar.tiles, round, settings, context));
    let state = shaper.start(Random.seeded(params.seed));
    const outputs = (): { image: Image } => ({ image: cutFromTorus(shaper.colours(state), params) });
    for (; state.done < params.rounds; state = shaper.next(state))
      await task.tick({ done: state.done, total: params.rounds, preview: outputs });
    return outputs();
  },
});
