import { defineNode, optional } from '../../graph-runtime/node-api/define.ts';
import { number } from '../../graph-runtime/node-api/params.ts';
import { reduced, withPixels } from '../../ops/image/kernel-bitmaps.ts';
import { meanOf, planeOf } from '../../ops/image/plane.ts';
import { findOneOffs, ONE_OFF_PIXELS } from '../../ops/photo/one-offs.ts';
import { image, multichannel } from '../wire-types/image/index.ts';
import { pattern } from '../wire-types/pattern.ts';
import { allMaps, matchedImage } from './all-maps.ts';
import { latticeOver, maskImage, percent } from './photo-images.ts';

/** How many times rarer than an unusual place a one-off is, at a sensitivity of a half. */
const MIDDLE_THRESHOLD = 7;

export default defineNode({
  id: 'find-one-offs',
  version: 1,
  title: 'Find one-offs',
  summary: 'Masks what occurs only once or twice, such as a hole, a stain or a leaf, and would stand out if repeated.',
  help: 'A place is a one-off if few places elsewhere have its colour and roughness. On a lattice it is compared with the same place of the cells around. Spots that are many belong to the texture, and are not masked. Wire the mask to What to avoid, where it can be corrected.',
  inputs: { image: multichannel(), pattern: optional(pattern()) },
  params: {
    sensitivity: number({
      label: 'Sensitivity',
      help: 'More finds fainter ones. 0 finds none.',
      default: 0.5,
      min: 0,
      max: 1,
      main: true,
    }),
    allMaps: allMaps('measures'),
  },
  outputs: { image: image('Mask') },
  onCpu: true,
  async run({ image, pattern }, { sensitivity, allMaps }, context) {
    if (sensitivity === 0)
      return {
        image: maskImage(
          planeOf({ width: 1, height: 1 }, () => 0),
          image,
        ),
      };
    return withPixels(await matchedImage('Image', image, allMaps, context), (bitmap, arena) => {
      const threshold = MIDDLE_THRESHOLD * 4 ** (0.5 - sensitivity);
      const { mask, count } = findOneOffs(
        reduced(bitmap, ONE_OFF_PIXELS, arena),
        bitmap,
        latticeOver(pattern, bitmap),
        threshold,
      );
      if (count > 0)
        context.note(`${count === 1 ? 'One was' : `${count} were`} found, in ${percent(meanOf(mask))} of the photo.`);
      return { image: maskImage(mask, image) };
    });
  },
});
