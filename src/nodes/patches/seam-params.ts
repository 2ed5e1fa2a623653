import { choice, type ChoiceParam } from '../../graph-runtime/node-api/params.ts';
import type { Blending } from '../../ops/patches/atlas.ts';
import type { SeamCost } from '../../ops/patches/patchwork.ts';

export function seamCost(): ChoiceParam<SeamCost> {
  return choice({
    label: 'Seam cost',
    help: 'Colour is the difference between the two sides. Over gradients makes seams cheaper along edges, where they hide.',
    options: { colour: 'Colour', gradient: 'Over gradients' },
    default: 'colour',
  });
}

export function blending(): ChoiceParam<Blending> {
  return choice({
    label: 'Blending',
    help: 'Feather fades across a few pixels. Multi-band fades each scale over its own width, which hides steps in brightness and keeps detail sharp.',
    options: { none: 'None', feather: 'Feather', 'multi-band': 'Multi-band' },
    default: 'none',
  });
}
