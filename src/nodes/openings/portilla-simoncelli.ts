import type { Opener } from '../../graph-runtime/groups/opening.ts';
import { roundOpening } from '../projections/round-opening.ts';

/** Each projection in the order of a round, and the closed node's switch for its family. */
const FAMILIES = {
  'magnitude-correlation': 'magnitude',
  'magnitude-autocovariance': 'magnitude',
  'cross-scale-phase': 'phase',
  'colour-correlation': 'coefficient',
  'lowpass-autocovariance': 'coefficient',
  'lowpass-moments': 'marginal',
  'highpass-variance': 'marginal',
  'pixel-moments': 'marginal',
};

export default (() =>
  roundOpening(
    Object.entries(FAMILIES).map(([id, on]) => ({ id, type: `impose-${id}`, from: { on } })),
    { params: { momentum: 0.8 }, from: { window: 'window' } },
  )) satisfies Opener;
