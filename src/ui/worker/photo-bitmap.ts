import type { DecodedImage } from '../../graph-runtime/node-api/host.ts';
import { fitWithin } from '../../ops/image/tensors.ts';

/** Every browser can draw a bitmap of this side. */
const MAX_SIDE = 4096;

/** A decoded photo in a form that the page can draw from without copying it. */
export function photoBitmap({ width, height, rgba }: DecodedImage): Promise<ImageBitmap> {
  const bytes = new Uint8ClampedArray(rgba.length);
  if (rgba instanceof Uint16Array) for (let i = 0; i < rgba.length; i++) bytes[i] = rgba[i] >> 8;
  else if (rgba instanceof Float32Array) for (let i = 0; i < rgba.length; i++) bytes[i] = 255 * rgba[i];
  else bytes.set(rgba);
  const size = fitWithin(width, height, MAX_SIDE);
  return createImageBitmap(new ImageData(bytes, width, height), {
    resizeWidth: size.width,
    resizeHeight: size.height,
    resizeQuality: 'medium',
  });
}
