import * as tf from '@tensorflow/tfjs-core';
import { defineNode, optional } from '../../graph-runtime/node-api/define.ts';
import { integer, number, seed, toggle } from '../../graph-runtime/node-api/params.ts';
import { collapse } from '../../ops/features/pyramid.ts';
import { mainMap } from '../../ops/image/channels.ts';
import { toBitmap, toImage } from '../../ops/image/tensors.ts';
import { copyFrom } from '../../ops/patches/work.ts';
import { avoidedLevels, rolled, sampleBands } from '../../ops/pixels/de-bonet.ts';
import { Random } from '../../ops/random.ts';
import { papers } from '../catalog/papers.ts';
import { avoidedIn, withoutAvoided } from '../patches/copy-masks.ts';
import { bitmapPyramid, copyOutputs, copyPorts, runToCompletion } from '../patches/copy-outputs.ts';
import { image, multichannel } from '../wire-types/image/index.ts';
import { MAX_LARGE_SIDE, size, tile } from '../wire-types/image/params.ts';
import { assertPixelwiseSize } from './neighbourhood.ts';

export default defineNode({
  id: 'de-bonet',
  version: 2,
  title: 'De Bonet',
  summary: 'Swaps the detail of places that look alike at every coarser scale.',
  help: 'The top of a Laplacian pyramid is tiled. Going finer, each value is drawn from the places whose ancestors have about the same colour and edges. It suits textures without long lines. The source map is that of the finest level.',
  source: papers.debonet1997,
  departures:
    'One threshold serves all features, each measured in its own spread, and at most 32 places are kept in the running.',
  inputs: { exemplar: multichannel('Exemplar'), avoid: optional(image('Avoid')) },
  params: {
    ...size(256, MAX_LARGE_SIDE),
    threshold: number({
      label: 'Threshold',
      help: 'How different ancestors may be, in standard deviations. At 0 the exemplar is repeated; more gives variety, and breaks shapes.',
      default: 0.5,
      min: 0,
      max: 10,
      slider: [0, 3],
      main: true,
    }),
    levels: integer({ label: 'Levels', help: 'Of the pyramid.', default: 5, min: 2, max: 10 }),
    blend: toggle({
      label: 'Blend blocks',
      help: 'Bends the borders of the square blocks that the pyramid copies, and blends each band across them. Without it, as in the paper, their edges show.',
      default: false,
      added: true,
    }),
    tile: tile(),
    seed: seed(),
  },
  outputs: copyPorts(),
  onCpu: true,
  async run({ exemplar: maps, avoid: mask }, params, context, task) {
    const exemplar = mainMap(maps);
    assertPixelwiseSize('De Bonet', params);
    const avoid = await avoidedIn(exemplar, mask);
    const cleared = await withoutAvoided(exemplar, avoid);
    const avoided = avoid && avoidedLevels(avoid, params.levels);
    const levels = avoided?.length ?? params.levels;
    if (levels < params.levels) context.note(`Using ${levels} of the levels, to fit between what is to be avoided.`);
    const bands = await bitmapPyramid(cleared, 'laplacian', levels);
    const smooth = await bitmapPyramid(cleared, 'gaussian', levels);
    const made = await runToCompletion(task, () =>
      sampleBands(bands, smooth, { ...params, avoid: avoided }, Random.seeded(params.seed)),
    );
    const layers = made.bands.map((band) => ({ name: '', map: toImage(band, false).pixels }));
    const { pixels } = collapse({ source: '', kind: 'laplacian', layers, tiles: params.tile });
    const copy = copyFrom(bands[0], await toBitmap({ pixels: tf.clipByValue(pixels, 0, 1), tiles: false }), made.field);
    return copyOutputs(params.tile ? rolled(copy, params.tile) : copy, params.tile, maps);
  },
});
