// Reads the pixels of a bitmap that the browser has decoded.
import type { DecodedImage } from '../../graph-runtime/node-api/host.ts';
import { InputError } from '../../ops/errors.ts';
import { latin1 } from '../../ops/formats/bytes.ts';
import { assertPixelCount } from '../../ops/formats/refusals.ts';

/** A PNG of two pixels, which has `PROBE_PIXELS`. */
const PROBE_PNG =
  'iVBORw0KGgoAAAANSUhEUgAAAAIAAAABCAYAAAD0In+KAAAAEUlEQVR4nGM4kWLEwNX0ixkADdYC6C2JuQIAAAAASUVORK5CYII=';
const PROBE_PIXELS = [200, 100, 50, 0, 10, 130, 250, 3];

/** A canvas multiplies colour by alpha, so colour under low alpha is rounded, and lost where alpha is 0. */
export function canvasPixels(bitmap: ImageBitmap): DecodedImage {
  const { width, height } = bitmap;
  assertPixelCount(width, height);
  const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true });
  if (!context) throw new InputError(`This browser cannot hold a picture of ${width}×${height} pixels.`);
  context.drawImage(bitmap, 0, 0);
  bitmap.close();
  return { width, height, rgba: context.getImageData(0, 0, width, height).data };
}

async function framePixels(file: Blob): Promise<DecodedImage | undefined> {
  const bitmap = await createImageBitmap(file, { premultiplyAlpha: 'none', colorSpaceConversion: 'none' });
  const { width, height } = bitmap;
  const frame = new VideoFrame(bitmap, { timestamp: 0 });
  bitmap.close();
  try {
    if (frame.format !== 'RGBA' && frame.format !== 'BGRA') return undefined;
    const rgba = new Uint8Array(4 * width * height);
    await frame.copyTo(rgba);
    for (let at = 0; frame.format === 'BGRA' && at < rgba.length; at += 4) {
      const blue = rgba[at];
      rgba[at] = rgba[at + 2];
      rgba[at + 2] = blue;
    }
    return { width, height, rgba };
  } finally {
    frame.close();
  }
}

let framesAreExact: Promise<boolean> | undefined;

/** The pixels as the file stores them, read through a VideoFrame. No standard promises that, so a probe must show it. */
export async function storedPixels(file: Blob): Promise<DecodedImage | undefined> {
  framesAreExact ??= framePixels(new Blob([latin1(atob(PROBE_PNG)) as Uint8Array<ArrayBuffer>])).then(
    (probe) => probe?.rgba.join() === PROBE_PIXELS.join(),
    () => false,
  );
  return (await framesAreExact) ? framePixels(file) : undefined;
}
