import { encode } from 'fast-png';
import { embedText } from '../graph-runtime/document/png-chunk.ts';
import { toBitmap } from '../ops/image/tensors.ts';
import type { Image } from '../ops/values.ts';

/** An 8-bit RGB PNG that carries `document`, if one is given. The editor and the command line write the same bytes. */
export async function exportPng(image: Image, document?: string): Promise<Uint8Array> {
  const { width, height, data } = await toBitmap(image);
  const png = encode({ width, height, channels: 3, data: Uint8ClampedArray.from(data, (value) => value * 255) });
  return document === undefined ? png : embedText(png, document);
}
