import sharp, { type Sharp } from 'sharp';
import { type DecodedClip, type DecodedImage, rateOf } from '../graph-runtime/node-api/host.ts';
import { decodeWith } from '../ops/formats/decode.ts';
import { identify, type Identity } from '../ops/formats/identify.ts';
import { strip } from '../ops/formats/metadata.ts';
import { orient } from '../ops/formats/orient.ts';
import type { Reading } from '../ops/formats/reading.ts';
import { assertPixelCount, MAX_IMAGE_PIXELS, undecodable } from '../ops/formats/refusals.ts';

/** If `animated`, the frames come one below the other. */
async function decodeWithSharp(
  bytes: Uint8Array,
  { format }: Identity,
  reading: Reading,
  animated = false,
): Promise<DecodedImage> {
  const { width, height, depth, icc, space } = await sharp(bytes, { animated, limitInputPixels: false }).metadata();
  assertPixelCount(width, height);
  // Browsers give an AVIF in 8 bits.
  const deep = depth !== 'uchar' && format !== 'AVIF';
  const converts = deep && icc !== undefined && reading === 'colour';
  // Left alone, sharp converts a 16-bit picture that has a profile to Display P3, which clips some blues.
  const ignoreIcc = reading === 'data' || (converts && space === 'rgb16');
  const upright = sharp(bytes, {
    animated,
    ignoreIcc,
    failOn: 'error',
    limitInputPixels: MAX_IMAGE_PIXELS,
  }).autoOrient();
  const image = converts ? upright.withIccProfile('srgb') : upright;
  const { data, info } = await image
    .toColourspace(deep ? 'rgb16' : 'srgb')
    .ensureAlpha()
    .raw({ depth: deep ? 'ushort' : 'uchar' })
    .toBuffer({ resolveWithObject: true });
  const rgba = deep ? new Uint16Array(data.buffer, data.byteOffset, data.length / 2) : data;
  return { width: info.width, height: info.height, rgba };
}

export function decodeImage(bytes: Uint8Array, reading: Reading = 'colour'): Promise<DecodedImage> {
  return decodeWith(bytes, decodeWithSharp, reading);
}

const decoded: Record<Reading, WeakMap<Uint8Array, Promise<DecodedImage>>> = {
  colour: new WeakMap(),
  data: new WeakMap(),
};

/** A file is decoded to check it, and would be again to use it. */
export function decodeOnce(bytes: Uint8Array, reading: Reading = 'colour'): Promise<DecodedImage> {
  const image = decoded[reading].get(bytes) ?? decodeImage(bytes, reading);
  decoded[reading].set(bytes, image);
  return image;
}

async function decodeAnimation(file: Uint8Array, identity: Identity): Promise<DecodedClip> {
  const { bytes, orientation } = strip(file, identity.format);
  const { pages = 1, delay = [0] } = await sharp(bytes).metadata();
  const { width, height, rgba } = await decodeWithSharp(bytes, identity, 'colour', pages > 1);
  const length = rgba.length / pages;
  const frameAt = (_: unknown, page: number): DecodedImage =>
    orient({ width, height: height / pages, rgba: rgba.subarray(page * length, (page + 1) * length) }, orientation);
  return { frames: Array.from({ length: pages }, frameAt), rate: rateOf(delay) };
}

export async function decodeFrames(bytes: Uint8Array): Promise<DecodedClip> {
  const identity = identify(bytes);
  if (!['GIF', 'WebP'].includes(identity.format)) return { frames: [await decodeImage(bytes)], rate: rateOf([0]) };
  return decodeAnimation(bytes, identity).catch((cause: unknown) =>
    Promise.reject(undecodable(identity.format, cause)),
  );
}

/** A result's file, as an input to sharp, which itself reads neither TGA nor EXR. */
export async function sharpOf(bytes: Uint8Array): Promise<Sharp> {
  if (!['TGA', 'EXR'].includes(identify(bytes).format)) return sharp(bytes);
  const { width, height, rgba } = await decodeImage(bytes);
  const levels = rgba instanceof Float32Array ? new Uint8ClampedArray(rgba.map((value) => 255 * value)) : rgba;
  return sharp(levels, { raw: { width, height, channels: 4 } });
}
