import type { Opener } from '../../graph-runtime/groups/opening.ts';
import { partsOpening, same } from '../parts/parts-opening.ts';

export default (({ choice }) =>
  partsOpening({
    order: { params: { order: 'spiral', scan: 'spiral' } },
    neighbourhood: { params: { shape: 'full', weights: 'gaussian', parent: false }, from: same('window', 'reach') },
    cost: {},
    choice: { params: { rule: 'near-best' }, from: same('tolerance') },
    join: { params: { join: choice === 'mean' ? 'vote' : 'overwrite' } },
  })) satisfies Opener;
