import type { Bitmap, Size } from '../image/bitmap.ts';
import type { Marks } from '../image/marks.ts';
import type { Tiling } from '../values.ts';
import { pixelAt } from './work.ts';

/** A coarse pixel is in the hole if any pixel under it is. */
export function downsampleHole(hole: Uint8Array, from: Size, to: Size): Uint8Array {
  const small = new Uint8Array(to.width * to.height);
  for (let y = 0; y < from.height; y++) {
    const row = Math.floor((y * to.height) / from.height) * to.width;
    for (let x = 0; x < from.width; x++)
      small[row + Math.floor((x * to.width) / from.width)] |= hole[y * from.width + x];
  }
  return small;
}

/** The pixels that are in a hole or are to be avoided. */
export function excludedPixels(hole: Uint8Array | undefined, avoid: Marks | undefined): Uint8Array | undefined {
  return hole && avoid ? hole.map((missing, pixel) => missing | avoid.data[pixel]) : (hole ?? avoid?.data);
}

/**
 * Fills a hole from its rim inwards, each pixel with the mean of its known neighbours. At least one pixel must be
 * known.
 */
export function onionPeelFill(bitmap: Bitmap, hole: Uint8Array, tile: Tiling): Bitmap {
  const data = bitmap.data.slice();
  const unknown = hole.slice();
  const around = (pixel: number): number[] =>
    Array.from({ length: 9 }, (_, i) =>
      pixelAt(
        bitmap,
        (pixel % bitmap.width) + (i % 3) - 1,
        Math.floor(pixel / bitmap.width) + Math.floor(i / 3) - 1,
        tile,
      ),
    ).filter((other) => other >= 0);
  for (
    let rim = [...hole.keys()].filter((pixel) => hole[pixel] && around(pixel).some((other) => !hole[other]));
    rim.length > 0;
  ) {
    for (const pixel of rim) {
      const known = around(pixel).filter((other) => !unknown[other]);
      for (let c = 0; c < 3; c++)
        data[pixel * 3 + c] = known.reduce((sum, other) => sum + data[other * 3 + c], 0) / known.length;
    }
    for (const pixel of rim) unknown[pixel] = 0;
    rim = [...new Set(rim.flatMap(around))].filter((pixel) => unknown[pixel]);
  }
  return { ...bitmap, data };
}
