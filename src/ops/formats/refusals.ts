// The limits on image files, and the errors for files that cannot be read.
import { InputError } from '../errors.ts';

export const MAX_IMAGE_PIXELS = 150e6;

/** Deflate unpacks to at most this many times its input. */
export const DEFLATE_RATIO = 1032;

export function cutOff(format: string): InputError {
  return new InputError(`This ${format} file is cut off: its end is missing.`);
}

export function damaged(format: string, fault: string): InputError {
  return new InputError(`This ${format} file is damaged: ${fault}.`);
}

/** `feature` completes "This file has…". */
export function unsupported(format: string, feature: string): InputError {
  return new InputError(`This ${format} file has ${feature}, which cannot be read. Save it in a plainer form.`);
}

export function assertPixelCount(width: number, height: number): void {
  if (!(width > 0 && height > 0)) throw new InputError('The image is damaged: its header gives no size.');
  if (width * height > MAX_IMAGE_PIXELS)
    throw new InputError(
      `It is ${width}×${height} px, and an image may have ${MAX_IMAGE_PIXELS / 1e6} million pixels.`,
    );
}

/** `least` is the fewest bytes to which the format can pack the picture that the header describes. */
export function assertHolds(
  format: string,
  { width, height }: { width: number; height: number },
  least: number,
  available: number,
): void {
  if (least > available)
    throw new InputError(
      `This ${format} file is cut off or damaged: it claims ${width}×${height} px, more than its bytes can hold.`,
    );
}

/** Wraps a decoder's error in an InputError. */
export function undecodable(format: string, cause: unknown): InputError {
  if (cause instanceof InputError) return cause;
  const detail = cause instanceof Error ? ` (${cause.message.trim().split('\n')[0].replace(/\.$/, '')})` : '';
  return new InputError(`This ${format} file is damaged, cut off or of a kind that cannot be read${detail}.`, {
    cause,
  });
}
