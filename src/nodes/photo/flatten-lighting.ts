import * as tf from '@tensorflow/tfjs-core';
import { defineNode, optional, type RunContext } from '../../graph-runtime/node-api/define.ts';
import { autoNumber, choice, number, toggle } from '../../graph-runtime/node-api/params.ts';
import { channelsOf, mainMap, mapNames, mapOf, roleOf, withOtherMaps } from '../../ops/image/channels.ts';
import { flattenLighting } from '../../ops/image/flatten.ts';
import { newPixels, reduced, viewOf, withPixels } from '../../ops/image/kernel-bitmaps.ts';
import { pixelArtPalette } from '../../ops/image/palette.ts';
import { meanOf, planeOf, quantileOf } from '../../ops/image/plane.ts';
import { resizeImage } from '../../ops/image/tensors.ts';
import { copyChannels, newInterleaved, withInterleaved } from '../../ops/materials/synthesis/interleaved.ts';
import { evenInto } from '../../ops/photo/apply-lighting.ts';
import { estimateLighting, LIGHT_PIXELS, type Lighting } from '../../ops/photo/lighting.ts';
import type { Image } from '../../ops/values.ts';
import { image, multichannel } from '../wire-types/image/index.ts';
import { isMaterial } from './all-maps.ts';
import { maskImage, percent, planeOfImage } from './photo-images.ts';

/** Glare over a smaller share of the photo is masked without a note. */
const NOTABLE_GLARE = 0.02;

function uniform(value: number, { warp }: Image): Image {
  return { pixels: tf.fill([1, 1, 1, 1], value), tiles: false, warp };
}

function report({ light, glare, sigma }: Lighting, context: Pick<RunContext, 'note' | 'warn' | 'resolved'>): void {
  context.resolved('radius', Number(sigma.toPrecision(3)));
  const range = quantileOf(light.data, 0.98) / quantileOf(light.data, 0.02);
  if (range > 1.2) context.note(`The brightest part was ${range.toFixed(1)} times as bright as the darkest.`);
  if (meanOf(glare) > NOTABLE_GLARE)
    context.warn(
      `Glare hides ${percent(meanOf(glare))} of the photo, which is masked. Soft light from the side, with no flash, would help.`,
    );
}

/** As `withOtherMaps`, but a large set's other maps are copied only once. */
async function withColour(colour: Image, image: Image): Promise<Image> {
  if (!isMaterial(image) || channelsOf(image).at(2)?.role !== 'colour') return withOtherMaps(colour, image);
  return withInterleaved(image, async (source, arena) => {
    const { maps, finish } = newInterleaved(source, source.channels, arena);
    maps.data.set(source.data);
    copyChannels(maps, 0, await viewOf(colour, arena), 0, 3);
    return { ...colour, pixels: finish(), channels: source.channels };
  });
}

export default defineNode({
  id: 'flatten-lighting',
  version: 3,
  title: 'Even light',
  summary: "Evens out a photo's light, so that pieces from its bright and dark parts fit together.",
  help: 'Whole photo takes out vignettes, gradients and flash. It evens tint and contrast only where they vary as smoothly as light does. Light shows what it took out, with mid-grey for no change, and Glare masks where light is mirrored, which no gain can mend. Simple finds neither, and leaves them flat. Pixels that Alpha makes clear play no part.',
  inputs: { image: multichannel(), alpha: optional(image('Alpha')) },
  params: {
    enabled: toggle({ label: 'Even light', help: 'Off passes the photo on as it is.', default: true }),
    method: choice({
      label: 'Method',
      help: 'Whole photo sizes itself by the elements, and finds glare. Simple divides by one blur.',
      options: { photo: 'Whole photo', simple: 'Simple' },
      default: 'simple',
      main: true,
    }),
    scale: number({
      label: 'Scale',
      help: 'What varies more slowly than this share of the picture is taken for light. Too little flattens the texture too.',
      default: 0.12,
      min: 0.01,
      max: 1,
      logarithmic: true,
      main: true,
      when: { method: ['simple'] },
    }),
    radius: autoNumber({
      label: 'Radius',
      help: 'Of the blur that tells light from surface, as a share of the shorter side. Auto is about three elements.',
      min: 0.02,
      max: 0.5,
      logarithmic: true,
      when: { method: ['photo'] },
    }),
    amount: number({ label: 'Amount', help: 'How much of it to take out.', default: 1, min: 0, max: 1 }),
    colour: toggle({ label: 'Colour too', help: 'Also evens out a tint.', default: true }),
  },
  outputs: { image: image(), glare: image('Glare'), light: image('Light') },
  cheap: true,
  run({ image: maps, alpha }, { enabled, method, scale, radius, amount, colour }, context) {
    const hasNoColour = isMaterial(maps) && roleOf(maps) !== 'colour';
    if (enabled && hasNoColour) context.note('It has no colour map, so there is no light to even out.');
    if (!enabled || hasNoColour) return { image: maps, glare: uniform(0, maps), light: uniform(0.5, maps) };
    const image = mainMap(maps);
    if (method === 'simple') {
      const pixels = flattenLighting(image.pixels, scale, amount, colour);
      const even = withOtherMaps({ pixels, tiles: false, warp: image.warp }, maps);
      return { image: even, glare: uniform(0, image), light: uniform(0.5, image) };
    }
    return withPixels(image, async (bitmap, arena) => {
      if (pixelArtPalette(bitmap)) {
        context.note('It has a palette of few colours, so its light is left as it is.');
        return { image: maps, glare: uniform(0, image), light: uniform(0.5, image) };
      }
      const small = reduced(bitmap, LIGHT_PIXELS, arena);
      const opacity = alpha ?? (mapNames(maps).includes('alpha', 1) ? mapOf(maps, 'alpha') : undefined);
      const weights = opacity && (await planeOfImage(resizeImage(opacity, small, 'linear')));
      const options = { colour, weights, sigma: radius === 'auto' ? undefined : radius };
      const lighting = estimateLighting(small, options);
      report(lighting, context);
      const target = newPixels(bitmap, arena);
      evenInto(target.bitmap, bitmap, lighting, amount, arena);
      return {
        image: await withColour({ pixels: target.finish(), tiles: false, warp: image.warp }, maps),
        glare: maskImage(lighting.glare, image),
        light: maskImage(
          planeOf(lighting, (i) => Math.min(1, lighting.light.data[i] / 2)),
          image,
        ),
      };
    });
  },
});
