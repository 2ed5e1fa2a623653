import { defineNode } from '../../graph-runtime/define.ts';
import { integer, number } from '../../graph-runtime/params.ts';
import { toBitmap, toImage } from '../../ops/image/tensors.ts';
import { LEAST_BLOCK, Quilt } from '../../ops/patches/quilt.ts';
import { Random } from '../../ops/random.ts';
import type { Image } from '../../ops/values.ts';
import { papers } from '../support/papers.ts';
import { seed, size, tile } from '../support/params.ts';
import { image } from '../support/ports.ts';

export default defineNode({
  id: 'quilting',
  version: 1,
  title: 'Quilting',
  summary: 'Sews blocks of the exemplar together along the cuts that show least.',
  help: 'Each block is drawn from those that agree best with what is already there, and joined along the cheapest path through the overlap. It is fast and keeps every detail, but it only rearranges what the exemplar has.',
  formula: String.raw`E_{i,j} = e_{i,j} + \min\left(E_{i-1,j-1},\, E_{i-1,j},\, E_{i-1,j+1}\right)`,
  source: papers.efros2001,
  departures:
    'To tile, the last blocks of each row and column are also matched and cut against the first. A block that would only continue its neighbour is not drawn, or the result would be the exemplar again.',
  inputs: { exemplar: image('Exemplar') },
  params: {
    ...size(256),
    block: integer({
      label: 'Block',
      help: 'The largest side of a block. It should hold one whole element of the texture.',
      default: 48,
      min: LEAST_BLOCK,
      max: 1024,
      unit: 'px',
      slider: [8, 256],
      logarithmic: true,
      main: true,
    }),
    overlap: number({
      label: 'Overlap',
      help: 'The share of a block that lies over its neighbour. More gives the cut more room.',
      default: 0.17,
      min: 0.05,
      max: 0.5,
    }),
    tolerance: number({
      label: 'Tolerance',
      help: 'How much worse than the best a block may fit. More gives variety, and more visible joins.',
      default: 0.1,
      min: 0,
      max: 2,
    }),
    tile: tile(),
    seed: seed(),
  },
  outputs: { image: image() },
  async run({ exemplar }, params, context, task) {
    const quilt = new Quilt(await toBitmap(exemplar), params, Random.seeded(params.seed));
    try {
      if (quilt.block < params.block)
        context.note(`Blocks are ${quilt.block} px, half of the exemplar, to leave a choice.`);
      const outputs = (): { image: Image } => ({ image: toImage(quilt.output, params.tile) });
      while (quilt.placed < quilt.blocks) {
        await task.tick({ done: quilt.placed, total: quilt.blocks, preview: outputs });
        quilt.placeBlock();
      }
      return outputs();
    } finally {
      quilt.dispose();
    }
  },
});
