// Reads the maps of an image at a reduced size, strip by strip, so that no float copy of the whole is made.
import type { Picture, Size } from '../../image/bitmap.ts';
import { channelsOf, mapName } from '../../image/channels.ts';
import { fitWithin, readOnce, sizeOfImage } from '../../image/tensors.ts';
import { resample } from '../../tensor/resample.ts';
import { paddingsOf, resizeTaps, Taps } from '../../tensor/taps.ts';
import { edgesOf, type Image } from '../../values.ts';

/** A strip covers about this many pixels of the image. */
const STRIP_PIXELS = 2 ** 19;

/** Some rows of all channels. `start` is the index of its first pixel in the reduced image. */
export interface Strip {
  data: Float32Array;
  start: number;
  pixels: number;
  channels: number;
}

export function reducedSize(image: Image, side: number): Size {
  const { width, height } = sizeOfImage(image);
  return fitWithin(width, height, side);
}

export async function* stripsOf(image: Image, { width, height }: Size): AsyncGenerator<Strip> {
  const [, fullHeight, fullWidth, channels] = image.pixels.shape;
  const [down, across] = paddingsOf(edgesOf(image));
  const { rows } = resizeTaps(fullHeight, height, 'linear', down);
  const columns = resizeTaps(fullWidth, width, 'linear', across);
  const count = Math.ceil((STRIP_PIXELS * height) / (fullWidth * fullHeight));
  for (let top = 0; top < height; top += count) {
    const taps = new Taps(fullHeight, rows.slice(top, top + count));
    const { data } = await readOnce(() => resample(image.pixels, taps, columns));
    yield { data, start: top * width, pixels: taps.outputs * width, channels };
  }
}

/** The channels that give a map's red, green and blue: a grey map has one for all three. Empty if it is absent. */
export function rgbChannels(image: Image, name: string): number[] {
  const found = channelsOf(image).flatMap((channel, i) => (mapName(channel) === name ? i : []));
  return found.length === 1 ? [found[0], found[0], found[0]] : found;
}

export function whitePicture({ width, height }: Size): Picture {
  return { width, height, rgba: new Uint8ClampedArray(4 * width * height).fill(255) };
}

/** Writes the strip's channel `sources[c]` to the picture's channel `c`, for each that is defined. */
export function copyChannels(strip: Strip, sources: (number | undefined)[], { rgba }: Picture): void {
  const { data, start, pixels, channels } = strip;
  const end = 4 * (start + pixels);
  sources.forEach((source, c) => {
    if (source === undefined) return;
    for (let from = source, to = 4 * start + c; to < end; from += channels, to += 4) rgba[to] = 255 * data[from];
  });
}

/** An opaque picture of each named map, with a longer side of at most `side`. */
export async function mapPictures(image: Image, names: string[], side: number): Promise<Picture[]> {
  const size = reducedSize(image, side);
  const pictures = names.map(() => whitePicture(size));
  for await (const strip of stripsOf(image, size))
    names.forEach((name, i) => copyChannels(strip, rgbChannels(image, name), pictures[i]));
  return pictures;
}
