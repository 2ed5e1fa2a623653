// A result as 8-bit files of a bounded size, to keep after the result itself has left the cache.
import { decode } from 'fast-png';
import { renderPreview } from '../../nodes/wire-types/registry.ts';
import { InputError } from '../../ops/errors.ts';
import type { Bitmap, Picture, Size } from '../../ops/image/bitmap.ts';
import { readRegion } from '../../ops/image/regions.ts';
import { isImage } from '../../ops/values.ts';
import { canvasOf } from '../viewer/picture-canvas.ts';
import { encodePng } from './encode-png.ts';

const MAX_SIDE = 1024;
const THUMBNAIL_SIDE = 128;

/** Its size is that of the result. */
export interface Snapshot extends Size {
  /** A PNG of the whole result, reduced if it is larger than `MAX_SIDE`. */
  picture: Uint8Array;
  /** Only if it was reduced: a PNG of its middle at full scale. */
  middle?: Uint8Array;
  /** A JPEG. */
  thumbnail: Uint8Array;
}

function pngOf({ width, height, rgba }: Picture): Promise<Uint8Array> {
  const data = new Uint8ClampedArray(3 * width * height);
  for (let from = 0, to = 0; to < data.length; from++) {
    data[to++] = rgba[from++];
    data[to++] = rgba[from++];
    data[to++] = rgba[from++];
  }
  return encodePng({ width, height, channels: 3, data });
}

/** Reads a snapshot's PNG without a canvas, to which privacy browsers add noise. */
export function snapshotPixels(png: Uint8Array): Bitmap {
  const { width, height, channels, depth, data } = decode(png);
  if (channels !== 3 || depth !== 8) throw new InputError("The run's picture is not an 8-bit RGB PNG.");
  return { width, height, data: new Float32Array(data).map((level) => level / 255) };
}

async function thumbnailOf(picture: Picture): Promise<Uint8Array> {
  const zoom = Math.min(1, THUMBNAIL_SIDE / Math.max(picture.width, picture.height));
  const canvas = new OffscreenCanvas(Math.ceil(zoom * picture.width), Math.ceil(zoom * picture.height));
  const context = canvas.getContext('2d');
  if (context) context.imageSmoothingQuality = 'medium';
  context?.drawImage(canvasOf(picture), 0, 0, canvas.width, canvas.height);
  const blob = await canvas.convertToBlob({ type: 'image/jpeg', quality: 0.8 });
  return new Uint8Array(await blob.arrayBuffer());
}

/** Null for a value that has no picture. */
export async function snapshotOf(value: unknown, type: string): Promise<Snapshot | null> {
  const preview = await renderPreview(type, value, { large: true, side: MAX_SIDE });
  if (!('picture' in preview)) return null;
  const { width, height } = preview.type === 'image' ? preview : preview.picture;
  const snapshot: Snapshot = {
    width,
    height,
    picture: await pngOf(preview.picture),
    thumbnail: await thumbnailOf(preview.picture),
  };
  if (!isImage(value) || Math.max(width, height) <= MAX_SIDE) return snapshot;
  const size = { width: Math.min(width, MAX_SIDE), height: Math.min(height, MAX_SIDE) };
  const region = { ...size, left: (width - size.width) >> 1, top: (height - size.height) >> 1, step: 1 };
  return { ...snapshot, middle: await pngOf(await readRegion(value, region)) };
}
