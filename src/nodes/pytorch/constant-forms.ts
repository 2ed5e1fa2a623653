// The PyTorch forms of the nodes that are not differentiable, but make a loss's constants or a solver's start.
import type { NodeDefinition } from '../../graph-runtime/node-api/define.ts';

export type Form = NonNullable<NodeDefinition['pytorch']>;

/** These give what the node gives. */
export const CONSTANT_FORMS = new Map<string, Form>([
  ['number', (_, { value }, py) => py.literal(value)],
  [
    'noise',
    ({ image }, { kind, width, height, contrast, seed }, py) => {
      const settings = { width, height, contrast, seed };
      if (kind !== 'shuffled') return py.call(`${kind as string}_noise`, [], settings);
      if (!image) throw new Error('Connect "Pixels": the image to shuffle.');
      return py.call('shuffled_pixels', [image], settings);
    },
  ],
  [
    'start',
    ({ texture }, { from, radius, seed }, py) =>
      from === 'noise'
        ? py.call('noise_start', [texture], { seed })
        : py.call('texture_start', [texture], { radius, seed }),
  ],
]);

/** These come close, and serve once a stored result no longer fits the script's arguments. */
export const STAND_IN_FORMS = new Map<string, Form>([
  // Matching by rank magnifies rounding errors, so the same steps do not give quite the same picture.
  ['match-colours', ({ image, reference }, { method }, py) => py.call('match_colours', [image, reference], { method })],
  [
    'scale-photo',
    ({ image }, { scale, width, height }, py) =>
      py.call('scale_photo', [image], scale === 'auto' ? { width, height } : { scale }),
  ],
]);
