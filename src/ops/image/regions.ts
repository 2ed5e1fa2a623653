// Reads parts of a large image for display, without a copy of the whole.
import { asRgb } from '../tensor/basics.ts';
import { crop, resample } from '../tensor/resample.ts';
import { filterTaps } from '../tensor/taps.ts';
import { type Image, isImage } from '../values.ts';
import type { Bitmap } from './bitmap.ts';
import type { Rectangle } from './photo-window.ts';
import { readOnce, sizeOfImage } from './tensors.ts';

/** It may run over the image's edges, and then goes on at the other side. */
export interface Region extends Rectangle {
  /** Blocks of this side are averaged. It divides the width and the height. */
  step: number;
}

export async function readRegion(image: Image, { left, top, width, height, step }: Region): Promise<Bitmap> {
  const whole = sizeOfImage(image);
  const box = Array<number>(step).fill(1 / step);
  const size = { width: width / step, height: height / step };
  const rows = filterTaps(whole.height, size.height, top, step, 'wrap', ...box);
  const columns = filterTaps(whole.width, size.width, left, step, 'wrap', ...box);
  const { data } = await readOnce(() => asRgb(resample(image.pixels, rows, columns)));
  return { ...size, data };
}

export async function pixelAt(value: unknown, x: number, y: number): Promise<number[] | undefined> {
  if (!isImage(value) || y >= value.pixels.shape[1] || x >= value.pixels.shape[2]) return undefined;
  return [...(await readOnce(() => crop(value.pixels, { top: y, left: x, height: 1, width: 1 }, 'zero'))).data];
}
