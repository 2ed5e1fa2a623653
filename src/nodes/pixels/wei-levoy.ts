import { defineNode, optional } from '../../graph-runtime/node-api/define.ts';
import { choice, integer, number, seed } from '../../graph-runtime/node-api/params.ts';
import { BEST, COLOUR_COST, OVERWRITE, type PixelNeighbourhood, RASTER } from '../../ops/copying/method.ts';
import { papers } from '../catalog/papers.ts';
import { type CopyRequest, runJob } from '../parts/copy-job.ts';
import { copyPorts } from '../patches/copy-outputs.ts';
import { allMaps } from '../photo/all-maps.ts';
import { image, multichannel } from '../wire-types/image/index.ts';
import { MAX_LARGE_SIDE, size, tile } from '../wire-types/image/params.ts';
import { coherence, oddSide, passes, reach } from './neighbourhood.ts';
import { pixelJob } from './pixel-job.ts';

interface Settings extends Pick<CopyRequest, 'width' | 'height' | 'tile' | 'seed' | 'allMaps'> {
  window: number;
  levels: number;
  search: 'exact' | 'tree';
  backtracks: number;
  evenness: number;
  reach: number;
  passes: number;
  coherence: number;
}

export function requestOf(
  inputs: Pick<CopyRequest, 'exemplar' | 'avoid'>,
  params: Settings,
): CopyRequest<PixelNeighbourhood> {
  const { width, height, tile, seed } = params;
  return {
    ...inputs,
    name: 'Wei–Levoy',
    width,
    height,
    tile,
    seed,
    allMaps: params.allMaps,
    method: {
      order: { ...RASTER, levels: params.levels },
      neighbourhood: {
        shape: 'causal',
        size: params.window,
        weights: 'uniform',
        parent: true,
        reach: params.reach,
        passes: params.passes,
        coherence: params.coherence,
      },
      cost: { ...COLOUR_COST, evenness: params.evenness },
      choice: { ...BEST, search: params.search, backtracks: params.backtracks },
      join: OVERWRITE,
    },
  };
}

export default defineNode({
  id: 'wei-levoy',
  version: 2,
  title: 'Wei–Levoy',
  summary: 'Turns noise into texture pixel by pixel, in reading order and from coarse to fine.',
  help: 'Each pixel is copied from the place whose neighbourhood is nearest: the pixels already made on this level, and 3×3 on the coarser one.',
  source: papers.wei2000,
  departures:
    'To tile, the pixels along the borders are chosen once more with their whole neighbourhood. With exact search a piece may copy the exemplar only so far, and places that are used too often cost more. Further passes and Coherence, which keep it sharp, are not in the paper.',
  inputs: { exemplar: multichannel('Exemplar'), avoid: optional(image('Avoid')) },
  params: {
    ...size(256, MAX_LARGE_SIDE),
    window: oddSide('Window', 'The side of the neighbourhood on every level.', 5, 15),
    levels: integer({
      label: 'Levels',
      help: 'Each one more doubles the size of the shapes that are kept. Only as many are used as the exemplar has room for.',
      default: 4,
      min: 1,
      max: 8,
    }),
    search: choice({
      label: 'Search',
      help: 'The tree (tree-structured vector quantisation) is much quicker on a large exemplar, and rougher.',
      options: { exact: 'Exact search', tree: 'Tree search' },
      default: 'exact',
      main: true,
    }),
    backtracks: integer({
      label: 'Backtracks',
      help: 'How many more leaves of the tree are looked at.',
      default: 4,
      min: 0,
      max: 256,
      slider: [0, 32],
      when: { search: ['tree'] },
    }),
    evenness: number({
      label: 'Evenness',
      help: 'The price of copying from a place too often. At 0, as in the paper, smooth parts take over.',
      default: 0.5,
      min: 0,
      max: 5,
      slider: [0, 1],
      when: { search: ['exact'] },
    }),
    reach: { ...reach(), when: { search: ['exact'] } },
    passes: { ...passes(), added: true },
    coherence: { ...coherence(), added: true },
    tile: tile(),
    seed: seed(),
    allMaps: allMaps('copies'),
  },
  outputs: copyPorts(),
  role: 'solver',
  onCpu: true,
  async run(inputs, params, context, task) {
    const job = await pixelJob(requestOf(inputs, params), context);
    await task.estimate?.(job.workload);
    return runJob(job, inputs.exemplar, context, task);
  },
});
