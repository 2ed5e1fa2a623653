import { type DecodedClip, type DecodedImage, MAX_IMAGE_PIXELS, rateOf } from '../../graph-runtime/host.ts';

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

function pixelsOf(bitmap: ImageBitmap): DecodedImage {
  const { width, height } = bitmap;
  const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true });
  if (!context) throw new Error(`This browser cannot hold a picture of ${width}×${height} pixels.`);
  context.drawImage(bitmap, 0, 0);
  bitmap.close();
  return { width, height, rgba: context.getImageData(0, 0, width, height).data };
}

export async function decodeImage(bytes: Uint8Array): Promise<DecodedImage> {
  return pixelsOf(await openBitmap(bytes));
}

export async function decodeFrames(bytes: Uint8Array): Promise<DecodedClip> {
  const start = String.fromCharCode(...bytes.subarray(0, 12));
  const type = start.startsWith('GIF') ? 'image/gif' : start.endsWith('WEBP') ? 'image/webp' : undefined;
  if (!type) return { frames: [await decodeImage(bytes)], rate: rateOf([0]) };
  if (typeof ImageDecoder === 'undefined')
    throw new Error('This browser cannot take an animation apart. Use another, such as Chrome, or the command line.');
  const decoder = new ImageDecoder({ data: bytes, type });
  try {
    await Promise.all([decoder.tracks.ready, decoder.completed]);
    const count = decoder.tracks.selectedTrack?.frameCount ?? 1;
    const [frames, delays]: [DecodedImage[], number[]] = [[], []];
    for (let frameIndex = 0; frameIndex < count; frameIndex++) {
      const { image } = await decoder.decode({ frameIndex });
      delays.push((image.duration ?? 0) / 1000);
      frames.push(pixelsOf(await createImageBitmap(image).finally(() => image.close())));
      if (frames[0].width * frames[0].height * count > MAX_IMAGE_PIXELS)
        throw new Error(`Its frames have more than ${MAX_IMAGE_PIXELS / 1e6} million pixels.`);
    }
    return { frames, rate: rateOf(delays) };
  } finally {
    decoder.close();
  }
}
