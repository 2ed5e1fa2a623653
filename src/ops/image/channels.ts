// An image's channels come in maps of one or three: its colour, a normal map, an alpha, a height, or other data.
// They are named as in OpenEXR: R, G, B and A, or `normal.X` for a channel of the map `normal`.
import * as tf from '@tensorflow/tfjs-core';
import type { Channel, ChannelRole, Image } from '../values.ts';

export const MAX_IMAGE_CHANNELS = 64;

/** The channels of a map of `count` channels. */
export function namedChannels(role: ChannelRole, count: number, name: string = role): Channel[] {
  const single = { colour: 'Y', alpha: 'A' }[role as string] ?? name;
  const triple =
    role === 'colour' ? [...'RGB'] : [...(role === 'normal' ? 'XYZ' : 'RGB')].map((axis) => `${name}.${axis}`);
  return (count === 1 ? [single] : triple).map((channel) => ({ name: channel, role }));
}

/** An image that does not name its channels is grey or RGB, and any further channels are data. */
export function channelsOf({ pixels, channels }: Pick<Image, 'pixels' | 'channels'>): readonly Channel[] {
  if (channels) return channels;
  const count = pixels.shape[3];
  const colour = namedChannels('colour', count < 3 ? 1 : 3);
  const further = Array.from({ length: count - colour.length }, (_, i) => namedChannels('data', 1, `data${i + 1}`));
  return [...colour, ...further.flat()];
}

/** The name of the map that a channel belongs to. */
export function mapName({ name, role }: Channel): string {
  return role === 'data' ? name.split('.')[0] : role;
}

export function mapNames(image: Image): string[] {
  return [...new Set(channelsOf(image).map(mapName))];
}

export function roleOf(map: Image): ChannelRole {
  return channelsOf(map)[0].role;
}

/** One map, as an image. Its channels lie side by side. */
export function mapOf(image: Image, name: string): Image | undefined {
  const all = channelsOf(image);
  const channels = all.filter((channel) => mapName(channel) === name);
  if (channels.length === 0) return undefined;
  if (channels.length === all.length) return image;
  const first = all.indexOf(channels[0]);
  const sizes = [first, channels.length, all.length - first - channels.length].filter((size) => size > 0);
  // A split copies the other channels too, but has the cheaper gradient.
  const pixels = tf.engine().isTapeOn()
    ? tf.split<tf.Tensor4D>(image.pixels, sizes, 3)[first > 0 ? 1 : 0]
    : tf.slice(image.pixels, [0, 0, 0, first], [-1, -1, -1, channels.length]);
  return { ...image, pixels, channels, encoding: name === 'colour' ? image.encoding : undefined };
}

export function mapsOf(image: Image): Image[] {
  return mapNames(image).map((name) => mapOf(image, name) as Image);
}

/** What a viewer and a network see of an image, as a plain grey or RGB one: its first map, which is its colour if it has any. */
export function mainMap(image: Image): Image {
  const count = image.pixels.shape[3];
  if (!image.channels && (count === 1 || count === 3)) return image;
  return { ...(mapOf(image, mapNames(image)[0]) as Image), channels: undefined };
}

/** Maps of one size as one image. All but its pixels and channels is the first map's. */
export function joinMaps(maps: Image[]): Image {
  if (maps.length === 1) return maps[0];
  return {
    ...maps[0],
    pixels: tf.concat(
      maps.map(({ pixels }) => pixels),
      3,
    ),
    channels: maps.flatMap(channelsOf),
  };
}

/** The image with `map` added, or in place of its map of that name. Colour comes first. */
export function withMap(image: Image, map: Image): Image {
  const [name] = mapNames(map);
  const names = new Set([...(name === 'colour' ? [name] : []), ...mapNames(image), name]);
  return joinMaps([...names].map((other) => (other === name ? { ...image, ...map } : (mapOf(image, other) as Image))));
}

/** `result` was made from the main map of `image`. Its other maps are carried over as they are. */
export function withOtherMaps(result: Image, image: Image): Image {
  const others = mapNames(image).slice(1);
  return joinMaps([result, ...others.map((name) => mapOf(image, name) as Image)]);
}

/**
 * Applies a change that works on RGB, such as a warp, to each map in turn. A map of one channel has one channel again
 * afterwards, unless it is the image's only map.
 */
export async function changeEachMap(
  image: Image,
  change: (map: Image, index: number) => Image | Promise<Image>,
): Promise<Image> {
  const changed: Image[] = [];
  for (const [index, map] of mapsOf(image).entries()) {
    const { encoding } = map;
    const channels = image.pixels === map.pixels ? map.channels : channelsOf(map);
    const result = await change(map, index);
    if (channels?.length === 1 && image.pixels === map.pixels) return result;
    const narrow = channels?.length === 1 && result.pixels.shape[3] > 1;
    const pixels = narrow ? tf.split<tf.Tensor4D>(result.pixels, [1, 2], 3)[0] : result.pixels;
    changed.push({ ...result, pixels, channels, encoding });
  }
  return joinMaps(changed);
}
