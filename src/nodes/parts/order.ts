import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { choice, integer } from '../../graph-runtime/node-api/params.ts';
import { part } from '../wire-types/part/index.ts';

const SCANS = { raster: 'Raster', spiral: 'Spiral', random: 'Random' };

export default defineNode({
  id: 'order',
  version: 1,
  title: 'Order',
  summary: 'Which place a copying method fills next.',
  help: 'The order decides what is known around a place when its turn comes. In a raster that is above and to the left, in a spiral the inner side, and at random first nothing and later every side. Worst seam first fills the picture and then goes back to where it fits least. Coarse to fine settles the large shapes first: pixels go down a pyramid, and patches get a third smaller in each pass.',
  inputs: {},
  params: {
    order: choice({
      label: 'Order',
      help: 'Quilting goes in a raster, Efros–Leung in a spiral, graph cut by the worst seam, and Wei–Levoy from coarse to fine.',
      options: { ...SCANS, 'worst-seam': 'Worst seam first', 'coarse-to-fine': 'Coarse to fine' },
      default: 'raster',
      main: true,
    }),
    scan: choice({
      label: 'Filling',
      help: 'The order in which the empty picture, or each level, is filled.',
      options: SCANS,
      default: 'raster',
      when: { order: ['worst-seam', 'coarse-to-fine'] },
    }),
    refinement: integer({
      label: 'Refinement',
      help: 'How much more is laid over the worst seams, as a share of the picture.',
      default: 50,
      min: 0,
      max: 10_000,
      unit: '%',
      slider: [0, 500],
      when: { order: ['worst-seam'] },
    }),
    levels: integer({
      label: 'Levels',
      help: 'Levels of the pyramid, as many as the exemplar has room for; or passes of patches.',
      default: 3,
      min: 1,
      max: 8,
      when: { order: ['coarse-to-fine'] },
    }),
  },
  outputs: { order: part('Order', 'order') },
  run: (_, { order, scan, refinement, levels }) => ({
    order: {
      kind: 'order' as const,
      order: {
        scan: order === 'worst-seam' || order === 'coarse-to-fine' ? scan : order,
        levels: order === 'coarse-to-fine' ? levels : 1,
        refinement: order === 'worst-seam' ? refinement : 0,
      },
    },
  }),
});
