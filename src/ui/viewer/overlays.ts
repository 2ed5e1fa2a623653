import type { Picture } from '../../ops/image/bitmap.ts';

export const MASK_COLOUR = [255, 40, 90];
export const MASK_OPACITY = 0.55;
/** Of a source map, and of its legend. */
export const MAP_OPACITY = 0.75;

/** Converts a mask to `MASK_COLOUR`, with the mask's value as alpha. */
export function tinted({ width, height, rgba }: Picture, opacity: number): Picture {
  const marked = new Uint8ClampedArray(rgba.length);
  for (let at = 0; at < rgba.length; at += 4) {
    for (let c = 0; c < 3; c++) marked[at + c] = MASK_COLOUR[c];
    marked[at + 3] = rgba[at] * opacity;
  }
  return { width, height, rgba: marked };
}

/** The picture under a mask's tint. The mask may have another size. */
export function withMask({ width, height, rgba }: Picture, mask: Picture): Picture {
  const marked = rgba.slice();
  for (let y = 0, at = 0; y < height; y++) {
    const row = Math.floor((y * mask.height) / height) * mask.width;
    for (let x = 0; x < width; x++, at += 4) {
      const opacity = (MASK_OPACITY * mask.rgba[4 * (row + Math.floor((x * mask.width) / width))]) / 255;
      for (let c = 0; c < 3; c++) marked[at + c] += opacity * (MASK_COLOUR[c] - marked[at + c]);
    }
  }
  return { width, height, rgba: marked };
}

export function translucent(picture: Picture, opacity: number): Picture {
  return { ...picture, rgba: picture.rgba.map((value, i) => (i % 4 === 3 ? 255 * opacity : value)) };
}
