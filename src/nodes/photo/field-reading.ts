// Reads the maps of images through a field.
import { InputError } from '../../ops/errors.ts';
import type { Field } from '../../ops/fields/field.ts';
import { type Framed, frameFor } from '../../ops/fields/frames.ts';
import { type FieldBlending, readField } from '../../ops/fields/read-field.ts';
import { changeEachMap, mapNames, mapOf, roleOf } from '../../ops/image/channels.ts';
import { newPixels, viewOf } from '../../ops/image/kernel-bitmaps.ts';
import { Arena } from '../../ops/kernels/arena.ts';
import type { MapContent } from '../../ops/patches/source-map.ts';
import type { Image } from '../../ops/values.ts';

/** A node's `content` parameter describes the first map, and their roles describe the others. */
export function contentOf(map: Image, index: number, first: MapContent): MapContent {
  if (index === 0) return first;
  return roleOf(map) === 'normal' ? 'normals-up' : 'colours';
}

/** `first` was made from the main maps of `photos`, as `field` says. This adds their other maps, with the same joins. */
export async function withMapsThroughField(
  first: Image,
  photos: Image[],
  field: Field,
  blending: FieldBlending,
): Promise<Image> {
  const names = mapNames(photos[0]);
  if (photos.some((photo) => mapNames(photo).slice(1).join() !== names.slice(1).join()))
    throw new InputError('The images have different maps. Give each the same ones.');
  return changeEachMap(photos[0], async (map, index) => {
    if (index === 0) return first;
    const arena = new Arena();
    try {
      const pictures: Framed[] = [];
      for (const photo of photos)
        pictures.push({ ...(await viewOf(mapOf(photo, names[index]) as Image, arena)), warp: photo.warp });
      const frames = field.sources.map((source) =>
        frameFor(source, pictures[source.photo], contentOf(map, index, 'colours'), arena),
      );
      const target = newPixels(field, arena);
      Array.from(readField(target.bitmap, field, frames, blending));
      return { ...first, pixels: target.finish() };
    } finally {
      arena.dispose();
    }
  });
}
