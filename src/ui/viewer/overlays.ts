import type { Picture } from '../../nodes/preview-types.ts';

export const MARK = [255, 40, 90];

/** A mask as a colour that is as opaque as the mask is bright. */
export function tinted({ width, height, rgba }: Picture, opacity: number): Picture {
  const marked = new Uint8ClampedArray(rgba.length);
  for (let at = 0; at < rgba.length; at += 4) {
    for (let c = 0; c < 3; c++) marked[at + c] = MARK[c];
    marked[at + 3] = rgba[at] * opacity;
  }
  return { width, height, rgba: marked };
}

export function translucent(picture: Picture, opacity: number): Picture {
  return { ...picture, rgba: picture.rgba.map((value, i) => (i % 4 === 3 ? 255 * opacity : value)) };
}
