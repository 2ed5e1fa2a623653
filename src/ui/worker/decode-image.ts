import { type DecodedClip, type DecodedImage, rateOf } from '../../graph-runtime/node-api/host.ts';
import { InputError } from '../../ops/errors.ts';
import { textAt, viewOf } from '../../ops/formats/bytes.ts';
import { decodeWith } from '../../ops/formats/decode.ts';
import { identify, type Identity } from '../../ops/formats/identify.ts';
import { strip } from '../../ops/formats/metadata.ts';
import { orient } from '../../ops/formats/orient.ts';
import type { Reading } from '../../ops/formats/reading.ts';
import { MAX_IMAGE_PIXELS } from '../../ops/formats/refusals.ts';
import { isOpaque } from '../../ops/image/bitmap.ts';
import { canvasPixels, storedPixels } from './decode-bitmap.ts';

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

async function decodeWithVips(bytes: Uint8Array, { format }: Identity, reading: Reading): Promise<DecodedImage> {
  if (!crossOriginIsolated)
    throw new InputError(
      `This kind of ${format} file can be read only on a page with threads. Save it as an 8-bit RGB JPEG, or use npm start.`,
    );
  return (await import('./decode-unusual.ts')).decodeUnusual(bytes, reading);
}

async function decodeInBrowser(bytes: Uint8Array, identity: Identity, reading: Reading): Promise<DecodedImage> {
  const { format, unusual, profiled } = identity;
  if (unusual) return decodeWithVips(bytes, identity, reading);
  const file = new Blob((format === 'PNG' ? withoutGamma(bytes) : [bytes]) as Uint8Array<ArrayBuffer>[]);
  const drawn = canvasPixels(
    await createImageBitmap(file, { colorSpaceConversion: reading === 'data' ? 'none' : 'default' }),
  );
  if (format === 'JPEG' || isOpaque(drawn)) return drawn;
  // As colour, nearly clear pixels fade to the mean, so the canvas's rounding changes none by more than a few levels.
  if (reading === 'colour') return (profiled ? undefined : await storedPixels(file)) ?? drawn;
  const stored = await storedPixels(file);
  if (!stored && format === 'AVIF')
    throw new InputError(
      'This browser cannot read a transparent AVIF as data. Use another, such as Chrome, or save it as PNG.',
    );
  return stored ?? decodeWithVips(bytes, identity, reading);
}

export function decodeImage(bytes: Uint8Array, reading: Reading = 'colour'): Promise<DecodedImage> {
  return decodeWith(bytes, decodeInBrowser, reading);
}

export async function decodeFrames(bytes: Uint8Array): Promise<DecodedClip> {
  const { format } = identify(bytes);
  const type = format === 'GIF' || format === 'WebP' ? `image/${format.toLowerCase()}` : undefined;
  if (!type) return { frames: [await decodeImage(bytes)], rate: rateOf([0]) };
  if (typeof ImageDecoder === 'undefined')
    throw new Error('This browser cannot take an animation apart. Use another, such as Chrome, or the command line.');
  const { bytes: data, orientation } = strip(bytes, format);
  const decoder = new ImageDecoder({ data, type });
  try {
    await Promise.all([decoder.tracks.ready, decoder.completed]);
    const count = decoder.tracks.selectedTrack?.frameCount ?? 1;
    const frames: DecodedImage[] = [];
    const delays: number[] = [];
    for (let frameIndex = 0; frameIndex < count; frameIndex++) {
      const { image } = await decoder.decode({ frameIndex });
      delays.push((image.duration ?? 0) / 1000);
      frames.push(orient(canvasPixels(await createImageBitmap(image).finally(() => image.close())), orientation));
      if (frames[0].width * frames[0].height * count > MAX_IMAGE_PIXELS)
        throw new Error(`Its frames have more than ${MAX_IMAGE_PIXELS / 1e6} million pixels.`);
    }
    return { frames, rate: rateOf(delays) };
  } finally {
    decoder.close();
  }
}
