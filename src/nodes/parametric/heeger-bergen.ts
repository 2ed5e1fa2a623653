import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { choice, integer, seed } from '../../graph-runtime/node-api/params.ts';
import { assertFitsInMemory } from '../../ops/backends/memory.ts';
import { mapOnCpu } from '../../ops/backends/start.ts';
import { pyramidOf } from '../../ops/features/pyramid.ts';
import { steerablePyramid } from '../../ops/features/steerable.ts';
import { toBitmap, toImage } from '../../ops/image/tensors.ts';
import { colourAxesOf, toColours, toComponents } from '../../ops/parametric/colour-axes.ts';
import { matchBands, whiteNoise } from '../../ops/parametric/noise-models.ts';
import { Random } from '../../ops/random.ts';
import { periodicPart } from '../../ops/tensor/fourier.ts';
import type { Features, Image } from '../../ops/values.ts';
import { papers } from '../catalog/papers.ts';
import { image } from '../wire-types/image/index.ts';
import { size, tile } from '../wire-types/image/params.ts';
import { cutFromTorus, pyramidShape, scalesFor, torusFor } from './model-params.ts';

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
    pyramid: choice({
      label: 'Pyramid',
      help: 'A Laplacian pyramid knows no orientations.',
      options: { steerable: 'Steerable', laplacian: 'Laplacian' },
      default: 'steerable',
      main: true,
    }),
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
    const source = await toBitmap(exemplar);
    const torus = torusFor(params);
    for (const { width, height } of [source, torus])
      assertFitsInMemory([{ fixed: 0, perPixel: 400 * params.orientations }], height, width);
    const axes = colourAxesOf(source);
    const scales = scalesFor(params.scales, [source, torus], 2, context);
    const decompose = ({ pixels, tiles }: Image): Features =>
      params.pyramid === 'laplacian'
        ? pyramidOf({ pixels, tiles }, 'laplacian', scales + 1)
        : steerablePyramid(
            { pixels: tiles === true ? pixels : periodicPart(pixels), tiles },
            scales,
            params.orientations,
            false,
          );
    let state = mapOnCpu(() => whiteNoise(torus, axes.back.length, Random.seeded(params.seed)));
    const outputs = (): { image: Image } => ({ image: cutFromTorus(toColours(state(), axes), params) });
    for (let done = 0; done < params.rounds; done++) {
      await task.tick({ done, total: params.rounds, preview: outputs });
      const before = state;
      state = mapOnCpu(() =>
        matchBands(
          before(),
          { pixels: toComponents(toImage(source, false).pixels, axes), tiles: exemplar.tiles },
          decompose,
        ),
      );
    }
    return outputs();
  },
});
