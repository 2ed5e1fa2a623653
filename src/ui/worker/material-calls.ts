// The worker's calls for the lit view. They take a result by its key, and give nothing once it has left the cache.
import { transfer } from 'comlink';
import type { Picture } from '../../ops/image/bitmap.ts';
import { mapNames } from '../../ops/image/channels.ts';
import { mapPictures } from '../../ops/materials/view/read-maps.ts';
import { type MaterialTextures, materialTextures } from '../../ops/materials/view/textures.ts';
import { type Image, isImage } from '../../ops/values.ts';
import type { WorkerState } from './worker-state.ts';

export interface MaterialCalls {
  materialTextures(key: string, port: string, side: number): Promise<MaterialTextures | undefined>;
  /** A picture of each map, by its name. */
  mapPictures(key: string, port: string, side: number): Promise<Map<string, Picture> | undefined>;
}

export function materialCalls(state: () => WorkerState): MaterialCalls {
  function withImage<T>(key: string, port: string, use: (image: Image) => Promise<T>): Promise<T | undefined> {
    const { session, checked } = state();
    return checked(session.withValue(key, port, async (value) => (isImage(value) ? use(value) : undefined)));
  }
  return {
    async materialTextures(key, port, side) {
      const textures = await withImage(key, port, (image) => materialTextures(image, side));
      if (!textures) return undefined;
      const { colour, normal, orm, emission, relief } = textures;
      const arrays = [colour?.rgba, normal?.rgba, orm?.rgba, emission?.rgba, relief?.data];
      return transfer(
        textures,
        arrays.flatMap((array) => array?.buffer ?? []),
      );
    },
    mapPictures: (key, port, side) =>
      withImage(key, port, async (image) => {
        const names = mapNames(image);
        return new Map((await mapPictures(image, names, side)).map((picture, i) => [names[i], picture]));
      }),
  };
}
