import type { Opener } from '../../graph-runtime/groups/opening.ts';
import { roundOpening } from '../projections/round-opening.ts';

export default (() =>
  roundOpening(
    [
      { id: 'pixels-before', type: 'impose-pixel-histogram' },
      { id: 'bands', type: 'impose-band-histograms', from: { pyramid: 'pyramid' } },
      { id: 'pixels-after', type: 'impose-pixel-histogram' },
    ],
    { params: { momentum: 0 } },
  )) satisfies Opener;
