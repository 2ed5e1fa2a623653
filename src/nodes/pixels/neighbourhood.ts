// The window and the limits of the methods that search once for each pixel.
import type { RunContext } from '../../graph-runtime/node-api/define.ts';
import { integer, number, type NumberParam } from '../../graph-runtime/node-api/params.ts';
import { InputError } from '../../ops/errors.ts';
import type { Size } from '../../ops/image/bitmap.ts';
import type { Marks } from '../../ops/image/marks.ts';
import { ClearPlaces } from '../../ops/patches/clear-places.ts';
import { fittingWindow } from '../../ops/patches/work.ts';
import { MAX_SIDE } from '../wire-types/image/params.ts';

type Notes = Pick<RunContext, 'note'>;

export function assertPixelwiseSize(method: string, { width, height }: Size): void {
  if (width * height > MAX_SIDE ** 2)
    throw new InputError(
      `${method} searches once for each pixel, and a size of ${width}×${height} would take too long: it makes at most as many pixels as ${MAX_SIDE}×${MAX_SIDE}. Lower the size, or use the texture, quilting or graph-cut preset.`,
    );
}

export function oddSide(label: string, help: string, value: number, max: number): NumberParam {
  return integer({
    label,
    help: `${help} An even number counts as the odd one below.`,
    default: value,
    min: 3,
    max,
    unit: 'px',
    main: true,
  });
}

export function windowFor(wanted: number, exemplar: Size, avoid: Marks | undefined, context: Notes): number {
  const side = fittingWindow(wanted, exemplar);
  const clear = avoid ? (new ClearPlaces(avoid).fittingSide(side, 3) - 1) | 1 : side;
  if (clear < side) context.note(`Using ${clear} px, to fit between what is to be avoided.`);
  else if (side < wanted - 1) context.note(`Using ${side} px, under half of the exemplar, to leave a choice.`);
  return clear;
}

export function reach(): NumberParam {
  return integer({
    label: 'Longest copy',
    help: 'How far a piece may copy the exemplar before it must go on from another place.',
    default: 32,
    min: 2,
    max: 4096,
    unit: 'px',
    slider: [4, 256],
    logarithmic: true,
  });
}

export function passes(): NumberParam {
  return integer({
    label: 'Further passes',
    help: 'How often the picture is gone over again with the whole window, backwards and forwards in turn. The next coarser level gets twice as many, the next three times. With any, a level starts from the enlarged coarser one and each causal row from a random column, so there is no join where the picture wraps around. After a tree search they use PatchMatch.',
    default: 0,
    min: 0,
    max: 8,
  });
}

export function coherence(): NumberParam {
  return number({
    label: 'Coherence',
    help: "A pixel goes on with a neighbour's piece unless that costs more than the best place by this share. The best place is often a smooth one, so at 0 the picture blurs.",
    default: 0,
    min: 0,
    max: 25,
    slider: [0, 3],
  });
}
