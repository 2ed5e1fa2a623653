import { type DecodedImage, MAX_IMAGE_PIXELS } from '../../graph-runtime/host.ts';

export async function openBitmap(bytes: Uint8Array): Promise<ImageBitmap> {
  const bitmap = await createImageBitmap(new Blob([bytes as Uint8Array<ArrayBuffer>]), {
    premultiplyAlpha: 'none',
  }).catch((cause: unknown) => {
    throw new Error('It is not an image that this browser can read, or it is damaged.', { cause });
  });
  if (bitmap.width * bitmap.height <= MAX_IMAGE_PIXELS) return bitmap;
  bitmap.close();
  throw new Error(`It has more than ${MAX_IMAGE_PIXELS / 1e6} million pixels.`);
}

export async function decodeImage(bytes: Uint8Array): Promise<DecodedImage> {
  const bitmap = await openBitmap(bytes);
  const { width, height } = bitmap;
  const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true });
  if (!context) throw new Error(`This browser cannot hold a picture of ${width}×${height} pixels.`);
  context.drawImage(bitmap, 0, 0);
  bitmap.close();
  return { width, height, rgba: context.getImageData(0, 0, width, height).data };
}
