import sharp from 'sharp';
import { type DecodedClip, type DecodedImage, rateOf } from '../graph-runtime/node-api/host.ts';
import { decodeWith } from '../ops/formats/decode.ts';
import { identify, MAX_IMAGE_PIXELS, assertPixelCount } from '../ops/formats/identify.ts';

/** If `animated`, the frames come one below the other. */
export function decodeImage(bytes: Uint8Array, animated = false): Promise<DecodedImage> {
  return decodeWith(bytes, async ({ format }) => {
    const { width, height, depth, icc } = await sharp(bytes, { animated, limitInputPixels: false }).metadata();
    assertPixelCount(width, height);
    // Browsers give an AVIF in 8 bits.
    const deep = depth !== 'uchar' && format !== 'AVIF';
    const upright = sharp(bytes, { animated, failOn: 'error', limitInputPixels: MAX_IMAGE_PIXELS }).autoOrient();
    // Left alone, sharp converts a 16-bit picture that has a profile to Display P3.
    const image = deep && icc ? upright.withIccProfile('srgb') : upright;
    const { data, info } = await image
      .toColourspace(deep ? 'rgb16' : 'srgb')
      .ensureAlpha()
      .raw({ depth: deep ? 'ushort' : 'uchar' })
      .toBuffer({ resolveWithObject: true });
    const rgba = deep ? new Uint16Array(data.buffer, data.byteOffset, data.length / 2) : data;
    return { width: info.width, height: info.height, rgba };
  });
}

const decoded = new WeakMap<Uint8Array, Promise<DecodedImage>>();

/** A file is decoded to check it, and would be again to use it. */
export function decodeOnce(bytes: Uint8Array): Promise<DecodedImage> {
  const image = decoded.get(bytes) ?? decodeImage(bytes);
  decoded.set(bytes, image);
  return image;
}

export async function decodeFrames(bytes: Uint8Array): Promise<DecodedClip> {
  const moves = ['GIF', 'WebP'].includes(identify(bytes).format);
  const { pages = 1, delay = [0] } = moves ? await sharp(bytes).metadata() : {};
  const { width, height, rgba } = await decodeImage(bytes, pages > 1);
  const length = rgba.length / pages;
  const frameAt = (_: unknown, page: number): DecodedImage => ({
    width,
    height: height / pages,
    rgba: rgba.subarray(page * length, (page + 1) * length),
  });
  return { frames: Array.from({ length: pages }, frameAt), rate: rateOf(delay) };
}
