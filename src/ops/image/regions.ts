// Reads and writes parts of a large image, without a copy of the whole.
import * as tf from '@tensorflow/tfjs-core';
import { SimdBackend } from '../backends/simd-backend.ts';
import { crop, resample } from '../tensor/resample.ts';
import { filterTaps } from '../tensor/taps.ts';
import { type Image, isImage, tilesAlong, tilingOf } from '../values.ts';
import type { Picture } from './bitmap.ts';
import { channelsOf, mapName, mapOf } from './channels.ts';
import type { Rectangle } from './photo-window.ts';
import { readOnce, sizeOfImage, toPicture } from './tensors.ts';

/** An image with more pixels than this is filtered in strips of about a quarter as many. */
export const WHOLE_PIXELS = 2 ** 22;

/** It may run over the image's edges, and then goes on at the other side. */
export interface Region extends Rectangle {
  /** Blocks of this side are averaged. It divides the width and the height. */
  step: number;
  /** By default the picture is of the first map, with any alpha. */
  map?: string;
}

export async function readRegion(image: Image, { left, top, width, height, step, map }: Region): Promise<Picture> {
  const whole = sizeOfImage(image);
  const box = Array<number>(step).fill(1 / step);
  const rows = filterTaps(whole.height, height / step, top, step, 'wrap', ...box);
  const columns = filterTaps(whole.width, width / step, left, step, 'wrap', ...box);
  let part = image;
  tf.tidy(() => {
    part = { ...image, pixels: resample(image.pixels, rows, columns) };
    if (map) part = mapOf(part, map) ?? part;
    tf.keep(part.pixels);
  });
  return toPicture(part).finally(() => part.pixels.dispose());
}

/** The values of all channels, or of one map's. */
export async function pixelAt(value: unknown, x: number, y: number, map?: string): Promise<number[] | undefined> {
  if (!isImage(value) || y >= value.pixels.shape[1] || x >= value.pixels.shape[2]) return undefined;
  const { data } = await readOnce(() => crop(value.pixels, { top: y, left: x, height: 1, width: 1 }, 'zero'));
  return channelsOf(value).flatMap((channel, i) => (!map || mapName(channel) === map ? data[i] : []));
}

/** Joins strips of rows, which it disposes of. In kernel memory each is written to its place as soon as it is made. */
function joinStrips(height: number, rows: number, stripAt: (top: number) => tf.Tensor4D): tf.Tensor4D {
  const backend = tf.backend();
  const tops = Array.from({ length: Math.ceil(height / rows) }, (_, i) => i * rows);
  if (!(backend instanceof SimdBackend)) return tf.tidy(() => tf.concat(tops.map(stripAt), 1));
  let whole: tf.Tensor4D | undefined;
  for (const top of tops) {
    const strip = stripAt(top);
    const [, , width, channels] = strip.shape;
    whole ??= tf
      .engine()
      .makeTensorFromTensorInfo(backend.output([1, height, width, channels], () => undefined)) as tf.Tensor4D;
    const target = backend.heap.floats(backend.addressOf(whole) + 4 * top * width * channels, strip.size);
    target.set(backend.heap.floats(backend.addressOf(strip), strip.size));
    strip.dispose();
  }
  return whole as tf.Tensor4D;
}

/**
 * Applies a local filter to images of one size: a pixel of its result depends on at most `margin` rows above and
 * below. Large images go through it in strips, so its intermediate tensors stay small. The result is the same.
 */
export function filterInStrips(
  images: Image[],
  margin: number,
  filter: (...strips: Image[]) => Image,
  wholePixels = WHOLE_PIXELS,
): Image {
  const [batch, height, width] = images[0].pixels.shape;
  if (width * height <= wholePixels || batch > 1 || tf.engine().isTapeOn()) return filter(...images);
  const { tiles } = images[0];
  const rows = Math.max(Math.ceil(wholePixels / 4 / width), 4 * margin);
  let result = images[0];
  const pixels = joinStrips(height, rows, (top) =>
    tf.tidy(() => {
      const count = Math.min(rows, height - top);
      // At an edge that does not tile, the strip ends with the image, and the filter pads it as it would the image.
      const above = tilesAlong(tiles, 'y') ? margin : Math.min(margin, top);
      const below = tilesAlong(tiles, 'y') ? margin : Math.min(margin, height - top - count);
      const strips = images.map((image) => ({
        ...image,
        pixels: crop(image.pixels, { left: 0, top: top - above, width, height: above + count + below }, 'wrap'),
        tiles: tilingOf(tilesAlong(image.tiles, 'x'), false),
      }));
      result = filter(...strips);
      return margin > 0 ? crop(result.pixels, { left: 0, top: above, width, height: count }, 'zero') : result.pixels;
    }),
  );
  return { ...result, pixels, tiles };
}
