import { type DecodedClip, type DecodedImage, rateOf } from '../../graph-runtime/node-api/host.ts';
import { InputError } from '../../ops/errors.ts';
import { decodeWith } from '../../ops/formats/decode.ts';
import { identify, MAX_IMAGE_PIXELS, assertPixelCount, textAt, viewOf } from '../../ops/formats/identify.ts';

function pixelsOf(bitmap: ImageBitmap): DecodedImage {
  const { width, height } = bitmap;
  assertPixelCount(width, height);
  const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true });
  if (!context) throw new InputError(`This browser cannot hold a picture of ${width}×${height} pixels.`);
  context.drawImage(bitmap, 0, 0);
  bitmap.close();
  return { width, height, rgba: context.getImageData(0, 0, width, height).data };
}

/** A PNG's chunks without gamma and primaries, to match the command line, which applies only an ICC profile. */
function withoutGamma(png: Uint8Array): Uint8Array[] {
  const view = viewOf(png);
  const parts = [png.subarray(0, 8)];
  for (let at = 8, end; at + 12 <= png.length; at = end) {
    end = at + 12 + view.getUint32(at);
    if (!['gAMA', 'cHRM', 'cICP'].includes(textAt(png, at + 4, 4))) parts.push(png.subarray(at, end));
  }
  return parts;
}

export function decodeImage(bytes: Uint8Array): Promise<DecodedImage> {
  return decodeWith(bytes, async ({ format, unusual }) => {
    if (unusual && crossOriginIsolated) return (await import('./decode-unusual.ts')).decodeUnusual(bytes);
    if (unusual)
      throw new InputError(
        `This kind of ${format} file can be read only on a page with threads. Save it as an 8-bit RGB JPEG, or use npm start.`,
      );
    return pixelsOf(
      await createImageBitmap(
        new Blob((format === 'PNG' ? withoutGamma(bytes) : [bytes]) as Uint8Array<ArrayBuffer>[]),
      ),
    );
  });
}

export async function decodeFrames(bytes: Uint8Array): Promise<DecodedClip> {
  const { format } = identify(bytes);
  const type = format === 'GIF' || format === 'WebP' ? `image/${format.toLowerCase()}` : undefined;
  if (!type) return { frames: [await decodeImage(bytes)], rate: rateOf([0]) };
  if (typeof ImageDecoder === 'undefined')
    throw new Error('This browser cannot take an animation apart. Use another, such as Chrome, or the command line.');
  const decoder = new ImageDecoder({ data: bytes, type });
  try {
    await Promise.all([decoder.tracks.ready, decoder.completed]);
    const count = decoder.tracks.selectedTrack?.frameCount ?? 1;
    const frames: DecodedImage[] = [];
    const delays: number[] = [];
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
