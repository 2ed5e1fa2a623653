import type { Bitmap, Size } from '../image/bitmap.ts';
import { toBitmap } from '../image/tensors.ts';
import type { Image } from '../values.ts';
import { sourceLookup } from './correspondence.ts';
import type { Field } from './field.ts';

/** The photos' colour, read through a field at a smaller size and without blending. */
export async function reducedResult(field: Field, photos: Image[], { width, height }: Size): Promise<Bitmap> {
  const zoom = width / field.width;
  const colours: Bitmap[] = [];
  for (const photo of photos) colours.push(await toBitmap(photo, zoom * Math.max(...photo.pixels.shape.slice(1, 3))));
  const warps = photos.map(({ warp }) => warp);
  const sourceAt = sourceLookup(field, warps);
  const data = new Float32Array(3 * width * height);
  const index = (share: number, side: number): number => Math.max(0, Math.min(side - 1, Math.floor(share * side)));
  for (let y = 0; y < height; y++)
    for (let x = 0; x < width; x++) {
      const { photo, at } = sourceAt(index((x + 0.5) / width, field.width), index((y + 0.5) / height, field.height));
      const colour = colours[photo];
      const from = 3 * (index(at[1], colour.height) * colour.width + index(at[0], colour.width));
      data.set(colour.data.subarray(from, from + 3), 3 * (y * width + x));
    }
  return { width, height, data };
}
