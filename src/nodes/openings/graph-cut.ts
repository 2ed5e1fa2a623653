import type { Opener } from '../../graph-runtime/groups/opening.ts';
import { partsOpening, same } from '../parts/parts-opening.ts';

/** It rounds to the same pixels as a third does, for every side that a patch can have. */
const THIRD = 0.3333;

export default (({ placement }) =>
  partsOpening({
    order: { params: { order: 'worst-seam' }, from: same('refinement') },
    neighbourhood: {
      params: { shape: placement === 'sub-patch' ? 'overlap' : 'whole', overlap: THIRD, barred: 'all' },
      from: same('patch', 'mirror', 'rotate', 'scale'),
    },
    cost: { from: same('evenness') },
    choice: {
      params: { rule: placement === 'random' ? 'random' : 'temperature' },
      from: { temperature: 'randomness' },
    },
    join: { params: { join: 'graph-cut' }, from: { seamCost: 'cost', ...same('blending') } },
  })) satisfies Opener;
