import { transform } from '../geometry/homography.ts';
import type { Bitmap } from '../image/bitmap.ts';
import { fitWithin } from '../image/tensors.ts';
import { tilesAlong } from '../values.ts';
import { type Field, offsetAlong, patchAt } from './field.ts';
import { valueAt } from './run-lengths.ts';

/** Red and green are where in the photo each pixel comes from, across and down. Blue tells photos and orientations apart. */
export function fieldPicture(field: Field, limit: number): Bitmap {
  const { width, height } = fitWithin(field.width, field.height, limit);
  const wrapsX = tilesAlong(field.tiles, 'x');
  const wrapsY = tilesAlong(field.tiles, 'y');
  const { labels, sources } = field;
  const data = new Float32Array(width * height * 3);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += 3) {
      const across = (x + 0.5) / width;
      const down = (y + 0.5) / height;
      const patch = patchAt(
        field,
        valueAt(labels, Math.floor(across * labels.width), Math.floor(down * labels.height)),
      );
      const source = sources[patch.source];
      const u = patch.sourceLeft + offsetAlong(across * field.width, patch.left, field.width, wrapsX);
      const v = patch.sourceTop + offsetAlong(down * field.height, patch.top, field.height, wrapsY);
      const [s, t] = [u / source.width, v / source.height].map((share) =>
        source.wraps ? share - Math.floor(share) : share,
      );
      [data[at], data[at + 1]] = transform(source.warp, [s, t]);
      data[at + 2] = patch.source / sources.length;
    }
  }
  return { width, height, data };
}
