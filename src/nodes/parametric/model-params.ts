// The parameters and working sizes of the pyramid and Fourier models.
import * as tf from '@tensorflow/tfjs-core';
import type { RunContext } from '../../graph-runtime/node-api/define.ts';
import {
  choice,
  type ChoiceParam,
  integer,
  type NumberParam,
  toggle,
  type ToggleParam,
} from '../../graph-runtime/node-api/params.ts';
import { InputError } from '../../ops/errors.ts';
import { fittingScales } from '../../ops/features/steerable.ts';
import type { Size } from '../../ops/image/bitmap.ts';
import { zoomedSize } from '../../ops/image/tensors.ts';
import { FAMILY_TITLES } from '../../ops/losses/portilla-simoncelli.ts';
import { FAMILIES, type Family, type Model } from '../../ops/parametric/statistics.ts';
import { crop } from '../../ops/tensor/resample.ts';
import { type Image, tilesAlong, type Tiling } from '../../ops/values.ts';

type Notes = Pick<RunContext, 'note'>;

export function pyramidKind(): ChoiceParam<'steerable' | 'laplacian'> {
  return choice({
    label: 'Pyramid',
    help: 'A Laplacian pyramid knows no orientations.',
    options: { steerable: 'Steerable', laplacian: 'Laplacian' },
    default: 'steerable',
    main: true,
  });
}

export function pyramidShape(): Record<'scales' | 'orientations', NumberParam> {
  return {
    scales: integer({
      label: 'Scales',
      help: 'Each one more sees patterns twice as large. Only as many are used as the pictures have room for.',
      default: 4,
      min: 1,
      max: 9,
    }),
    orientations: integer({ label: 'Orientations', help: 'Of the bands on each scale.', default: 4, min: 1, max: 8 }),
  };
}

export function modelParams(): Record<'scales' | 'orientations' | 'window', NumberParam> & Record<Family, ToggleParam> {
  const family = (name: Family, help: string): ToggleParam =>
    toggle({ label: FAMILY_TITLES[name], help, default: true });
  return {
    ...pyramidShape(),
    window: integer({
      label: 'Window',
      help: 'The side of the autocovariances. An even number counts as the odd one below.',
      default: 7,
      min: 1,
      max: 13,
      unit: 'px',
    }),
    marginal: family('marginal', 'The spread of the pixels and of each lowpass. They keep contrast and colours.'),
    coefficient: family('coefficient', 'The autocovariance of each lowpass. It keeps periodic and straight structure.'),
    magnitude: family(
      'magnitude',
      'How the strengths of bands go together across place, orientation and scale. It keeps edges and contours.',
    ),
    phase: family(
      'phase',
      'How the phase of each band goes with that of the next coarser. It tells edges from lines, and keeps shading.',
    ),
  };
}

export function scalesFor(wanted: number, sizes: Size[], least: number, context: Notes): number {
  const scales = fittingScales(wanted, Math.min(...sizes.flatMap(({ width, height }) => [width, height])), least);
  if (scales < wanted) context.note(`This size has room for ${scales} of the ${wanted} scales.`);
  return scales;
}

export function assertSomeFamily(params: Record<Family, boolean>): void {
  if (!FAMILIES.some((family) => params[family])) throw new InputError('Every family is switched off. Switch one on.');
}

export function modelFor(params: Model, sizes: Size[], context: Notes): Model {
  assertSomeFamily(params);
  const window = (params.window - 1) | 1;
  return { ...params, window, scales: scalesFor(params.scales, sizes, Math.max(window, 3), context) };
}

/** These methods work on a torus. Along an axis that is not to tile they make a longer one, and cut it. */
export function torusFor(params: Size & { tile: Tiling }): Size {
  const larger = zoomedSize(params, 1.25);
  return {
    width: (tilesAlong(params.tile, 'x') ? params : larger).width,
    height: (tilesAlong(params.tile, 'y') ? params : larger).height,
  };
}

export function cutFromTorus(pixels: tf.Tensor4D, { width, height, tile }: Size & { tile: Tiling }): Image {
  return { pixels: tf.clipByValue(crop(pixels, { left: 0, top: 0, width, height }, 'wrap'), 0, 1), tiles: tile };
}
