import type { Opener } from '../../graph-runtime/groups/opening.ts';
import { partsOpening, same } from '../parts/parts-opening.ts';

export default ((params, wired) => {
  const guided = wired.includes('target');
  return partsOpening({
    order: { params: { order: guided ? 'coarse-to-fine' : 'raster' }, from: { levels: 'passes' } },
    neighbourhood: {
      params: { shape: 'overlap', barred: guided ? 'none' : 'beside' },
      from: { patch: 'block', ...same('overlap') },
    },
    cost: { from: same('fidelity'), inputs: { guide: 'target' } },
    choice: {
      params: { rule: params.selection === 'tolerance' ? 'near-best' : 'threshold' },
      from: same('tolerance', 'threshold'),
    },
    join: { params: { join: params.join === 'cut' ? 'minimum-path' : 'feather' } },
  });
}) satisfies Opener;
