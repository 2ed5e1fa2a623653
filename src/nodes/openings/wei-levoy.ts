import type { Opener } from '../../graph-runtime/groups/opening.ts';
import { partsOpening, same } from '../parts/parts-opening.ts';

export default (() =>
  partsOpening({
    order: { params: { order: 'coarse-to-fine' }, from: same('levels') },
    neighbourhood: { params: { shape: 'causal' }, from: same('window', 'reach', 'passes', 'coherence') },
    cost: { from: same('evenness') },
    choice: { params: { rule: 'best' }, from: same('search', 'backtracks') },
    join: { params: { join: 'overwrite' } },
  })) satisfies Opener;
