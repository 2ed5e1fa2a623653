import { defineNode } from '../../graph-runtime/node-api/define.ts';
import { autoNumber, points, toggle } from '../../graph-runtime/node-api/params.ts';
import { type Point, transform, UNIT_SQUARE } from '../../ops/geometry/homography.ts';
import { DEGREE } from '../../ops/geometry/vectors.ts';
import { mainMap } from '../../ops/image/channels.ts';
import { reduced, withPixels } from '../../ops/image/kernel-bitmaps.ts';
import { zoomedSize } from '../../ops/image/tensors.ts';
import { depthRatio, rectify, rectifyCorners, tiltOf } from '../../ops/photo/rectify.ts';
import { findPerspective } from '../../ops/photo/straighten.ts';
import { ANALYSIS_PIXELS } from '../../ops/photo/structure.ts';
import { image, multichannel } from '../wire-types/image/index.ts';
import { warpedImage } from './photo-images.ts';

export default defineNode({
  id: 'straighten',
  version: 2,
  title: 'Straighten',
  summary: 'Shows a slanted surface head-on, with its rows level. A head-on photo is left alone.',
  help: 'It finds the perspective from a lattice, from straight lines, or from elements that shrink steadily with distance, and keeps the largest rectangle that the photo shows well. If that is wrong, drag the four corners onto something that is a rectangle on the surface. Masks and other maps of the photo follow the warp by themselves. It cannot undo lens distortion.',
  formula: String.raw`(u, v) = \frac{(h_1 x + h_2 y + h_3,\; h_4 x + h_5 y + h_6)}{h_7 x + h_8 y + 1}`,
  source: { authors: 'Hartley and Zisserman', year: 2004 },
  inputs: { image: multichannel() },
  params: {
    enabled: toggle({ label: 'Straighten', help: 'Off passes the photo on as it is.', default: true, main: true }),
    corners: points({
      label: 'Corners',
      help: 'Of a rectangle on the surface, clockwise from the top left.',
      shape: 'quadrilateral',
    }),
    aspect: autoNumber({
      label: 'Aspect',
      help: "With corners of your own: the rectangle's width over its height. Auto supposes a phone's lens.",
      min: 0.05,
      max: 20,
      slider: [0.25, 4],
      logarithmic: true,
    }),
  },
  outputs: { image: image() },
  onCpu: true,
  cheap: true,
  run({ image }, { enabled, corners, aspect }, context) {
    if (!enabled) return { image };
    return withPixels(mainMap(image), async (bitmap, arena) => {
      if (corners.length > 0) {
        const outline = UNIT_SQUARE.map((_, i): Point => [corners[2 * i], corners[2 * i + 1]]);
        const rectification = rectifyCorners(outline, bitmap, aspect === 'auto' ? undefined : aspect);
        if (corners.some((share) => share < -0.005 || share > 1.005))
          context.warn("A corner lies outside the photo, so the photo's edge is drawn out to it. Drag it inside.");
        context.resolved('aspect', Number((rectification.width / rectification.height).toPrecision(3)));
        return { image: await warpedImage(image, rectification) };
      }
      const small = reduced(bitmap, ANALYSIS_PIXELS, arena);
      const perspective = findPerspective(small);
      const found = perspective && rectify(perspective, small);
      const outline = UNIT_SQUARE.flatMap((corner) => (found ? transform(found.warp, corner) : corner));
      context.resolved(
        'corners',
        outline.map((share) => Number(share.toFixed(4))),
      );
      if (!found) {
        context.note(
          perspective ? 'The slant is too steep to undo.' : 'No slant was found, so the photo is left as it is.',
        );
        return { image };
      }
      const size = zoomedSize(found, bitmap.width / small.width);
      const ratio = depthRatio(perspective, small);
      const faults = [
        ratio > 1.01 ? (ratio < 5 ? `one side ${ratio.toFixed(2)} times as far as the other` : 'a steep slant') : [],
        tiltOf(perspective) > 0.5 * DEGREE ? `a tilt of ${(tiltOf(perspective) / DEGREE).toFixed(1)}°` : [],
      ].flat();
      context.note(
        `By the ${perspective.evidence}: ${faults.join(', and ')}. It keeps ${size.width}×${size.height} px.`,
      );
      if (perspective.holds)
        context.warn('Only a part of the surface is flat, and only that is used. A photo from straight on would help.');
      return { image: await warpedImage(image, { ...size, warp: found.warp }) };
    });
  },
});
