// The combinations of parts that have no meaning.
import type { Conflict } from '../../graph-runtime/node-api/spec.ts';

const shaped = (...shape: string[]): Conflict['when'][string] => ({ params: { shape } });

const CAUSAL_ORDER =
  'A causal window holds the pixels before its own in reading order, and only a raster has made those. Set the Neighbourhood to Full window, or fill in a raster.';

export const CONFLICTS: Conflict[] = [
  {
    when: {
      neighbourhood: shaped('causal', 'full'),
      join: { params: { join: ['feather', 'minimum-path', 'graph-cut'] } },
    },
    message:
      "A single pixel has no overlap to fade across or cut through. Set the Join to Overwrite or Vote, or the Neighbourhood to Patch's overlap.",
  },
  {
    when: { neighbourhood: shaped('causal'), order: { params: { order: ['spiral', 'random'] } } },
    message: CAUSAL_ORDER,
  },
  {
    when: {
      neighbourhood: shaped('causal'),
      order: { params: { order: ['worst-seam', 'coarse-to-fine'], scan: ['spiral', 'random'] } },
    },
    message: CAUSAL_ORDER,
  },
  {
    when: { neighbourhood: shaped('overlap', 'whole', 'full'), choice: { params: { search: ['tree'] } } },
    message:
      "A tree is built for one fixed set of known pixels, and only a causal window always has the same. Set the Choice's search to Exact or PatchMatch, or the Neighbourhood to Causal window.",
  },
  {
    when: { neighbourhood: shaped('whole'), order: { params: { order: ['coarse-to-fine'] } } },
    message:
      "Coarse to fine makes the patches smaller in each pass, and a whole patch has only one size. Set the Neighbourhood to Patch's overlap, or choose another Order.",
  },
];
