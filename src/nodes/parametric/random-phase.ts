import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { seed } from '../../graph-runtime/node-api/params.ts';
import { assertFitsInMemory } from '../../ops/backends/memory.ts';
import { randomPhase } from '../../ops/parametric/noise-models.ts';
import { Random } from '../../ops/random.ts';
import { papers } from '../catalog/papers.ts';
import { image } from '../wire-types/image/index.ts';
import { size, tile } from '../wire-types/image/params.ts';
import { cutFromTorus, torusFor } from './model-params.ts';

export default defineNode({
  id: 'random-phase',
  version: 1,
  title: 'Random phase',
  summary: "Keeps the strength of each of the exemplar's frequencies, and shifts each at random.",
  help: 'All colours get the same shifts, but their extremes are mixed anew: Match colours removes the hues that this makes. It is instant, and suits textures without edges, such as sand or bark. Wire Periodic part before it, or the borders of the photo come out as streaks. For a larger result the exemplar is faded into its mean colour; for a smaller one it is cropped.',
  formula: String.raw`\hat x = \hat e \, e^{i\varphi}, \quad \varphi(-k) = -\varphi(k)`,
  source: papers.galerne2011,
  inputs: { exemplar: image('Exemplar') },
  params: { ...size(256), tile: tile(), seed: seed() },
  outputs: { image: image() },
  run({ exemplar }, params) {
    const torus = torusFor(params);
    assertFitsInMemory([{ fixed: 0, perPixel: 300 }], torus.height, torus.width);
    return { image: cutFromTorus(randomPhase(exemplar.pixels, torus, Random.seeded(params.seed)), params) };
  },
});
