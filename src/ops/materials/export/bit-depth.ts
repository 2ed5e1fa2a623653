// Tells from a map's values whether they came from a file of more than 8 bits.
import type { Size } from '../../image/bitmap.ts';
import type { Plane } from './planes.ts';

/** In 16-bit levels. Float32 rounds a level by up to 0.004. */
const TOLERANCE = 0.01;
/** The scan ends once it has seen this many values that are no 8-bit level. */
const ENOUGH = 20_000;
/** Of computed values, 2% lie on a 16-bit level by chance. Copied ones all do. */
const DEEP_SHARE = 0.25;
/** A prime above any height, so that its multiples visit every row, spread over the picture. */
const ROW_STEP = 1_000_003;
/** The mantissa bits that a float32 has and a half float lacks. */
const BEYOND_HALF = 0x1fff;

/** 16 if the values that 8 bits cannot hold are mostly those of a 16-bit or a half-float file. */
export function bitDepthOf(planes: Plane[], { width, height }: Size): 8 | 16 {
  let between = 0;
  let deep = 0;
  for (let row = 0; row < height && between < ENOUGH; row++) {
    const first = ((row * ROW_STEP) % height) * width;
    for (const { data, offset, stride } of planes) {
      const bits = new Uint32Array(data.buffer, data.byteOffset, data.length);
      for (let x = 0, at = offset + first * stride; x < width; x++, at += stride) {
        const coarse = data[at] * 255;
        if (Math.abs(coarse - ((coarse + 0.5) | 0)) < TOLERANCE / 257) continue;
        const fine = coarse * 257;
        between++;
        if (Math.abs(fine - Math.round(fine)) < TOLERANCE || (bits[at] & BEYOND_HALF) === 0) deep++;
      }
    }
  }
  return deep > DEEP_SHARE * between ? 16 : 8;
}
