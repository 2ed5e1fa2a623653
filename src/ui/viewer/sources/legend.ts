import type { FieldPhoto } from '../../../nodes/wire-types/field-photos.ts';
import { IDENTITY, transform } from '../../../ops/geometry/homography.ts';
import type { Picture } from '../../../ops/image/bitmap.ts';
import { MAP_OPACITY } from '../overlays.ts';

/**
 * The photo under the colours that a source map gives its places. A Field's map counts in the photo as it was before
 * any warp, and a node's `map` output in the picture itself.
 */
export function legendOf({ picture: { width, height, rgba }, warp }: FieldPhoto, unwarped: boolean): Picture {
  const toPhoto = (unwarped && warp) || IDENTITY;
  const tinted = rgba.map((value, i) => (i % 4 === 3 ? 255 : value * (1 - MAP_OPACITY)));
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += 4) {
      const place = transform(toPhoto, [(x + 0.5) / width, (y + 0.5) / height]);
      for (let c = 0; c < 2; c++) tinted[at + c] += 255 * MAP_OPACITY * Math.max(0, Math.min(1, place[c]));
    }
  }
  return { width, height, rgba: tinted };
}
