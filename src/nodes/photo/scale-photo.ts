import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { autoNumber } from '../../graph-runtime/node-api/params.ts';
import { InputError } from '../../ops/errors.ts';
import { IDENTITY } from '../../ops/geometry/homography.ts';
import { exactFullScale, roundInPlace } from '../../ops/image/bit-depth.ts';
import type { Size } from '../../ops/image/bitmap.ts';
import { resizeInto } from '../../ops/image/kernel-bitmaps.ts';
import { sizeOfImage, zoomedSize } from '../../ops/image/tensors.ts';
import { image, multichannel } from '../wire-types/image/index.ts';
import { MAX_LARGE_SIDE, size } from '../wire-types/image/params.ts';
import { isMaterial } from './all-maps.ts';
import { resampledImage } from './photo-images.ts';

/** Of a photo's values, every so many are checked for its bit depth. It shares no factor with the channel count. */
const DEPTH_STRIDE = 101;

export function resolveScale(photo: Size, { scale, width, height }: Size & { scale: number | 'auto' }): number {
  return scale === 'auto' ? Math.min(1, Math.min(width, height) / Math.min(photo.width, photo.height)) : scale;
}

export default defineNode({
  id: 'scale-photo',
  version: 2,
  title: 'Scale photo',
  summary: "Brings a photo to the scale of the result's pixels.",
  help: 'A photo of 8 or 16 bits keeps that depth. A material is not rounded, and its normals get unit length.',
  inputs: { image: multichannel() },
  params: {
    scale: autoNumber({
      label: 'Scale',
      help: "Result pixels for each of the photo's. Auto is the ratio of the result's shorter side to the photo's, and at most 1.",
      min: 0.01,
      max: 8,
      slider: [0.1, 2],
      logarithmic: true,
      main: true,
    }),
    ...size(1024, MAX_LARGE_SIDE),
  },
  outputs: { image: image() },
  onCpu: true,
  cheap: true,
  async run({ image }, params, context) {
    const photo = sizeOfImage(image);
    const scale = resolveScale(photo, params);
    const scaled = zoomedSize(photo, scale);
    context.resolved('scale', scale);
    if (scaled.width === photo.width && scaled.height === photo.height) return { image };
    if (Math.max(scaled.width, scaled.height) > MAX_LARGE_SIDE)
      throw new InputError(
        `At a scale of ${scale} the photo would be ${scaled.width}×${scaled.height} px, and a side may be ${MAX_LARGE_SIDE}. Lower the scale.`,
      );
    if (scale > 1)
      context.note('A scale above 1 enlarges the photo, so the result is soft. A closer photo would help.');
    const resized = await resampledImage(image, scaled, IDENTITY, (target, source, channels) => {
      resizeInto(target, source, 'cubic', channels);
      const full = !isMaterial(image) && exactFullScale(source.data, DEPTH_STRIDE);
      if (full) roundInPlace(target.data, full);
    });
    return { image: { ...resized, warp: image.warp } };
  },
});
