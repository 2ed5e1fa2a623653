// Moves pixels between a picture and its blocks.
import type { Tensor4D } from '@tensorflow/tfjs-core';
import type { Size } from '../image/bitmap.ts';
import { memoize } from '../memoize.ts';
import { crop, resample } from '../tensor/resample.ts';
import { Taps } from '../tensor/taps.ts';
import { type Block, innerRange, type Span } from './layout.ts';

const rangeTaps = memoize((side: number, ...bounds: number[]) => {
  const rows: [number, number][][] = [];
  for (let i = 0; i < bounds.length; i += 2) for (let at = bounds[i]; at < bounds[i + 1]; at++) rows.push([[at, 1]]);
  return new Taps(side, rows);
});

export function blockOf(picture: Tensor4D, { rows, columns }: Block): Tensor4D {
  const tapsOf = ({ ranges }: Span, axis: number): Taps => rangeTaps(picture.shape[axis], ...ranges.flat());
  return resample(picture, tapsOf(rows, 1), tapsOf(columns, 2));
}

/** A map that was computed from the block, without its margins. */
export function innerPart(map: Tensor4D, { rows, columns }: Block): Tensor4D {
  const [, height, width] = map.shape;
  const [top, bottom] = innerRange(rows, height);
  const [left, right] = innerRange(columns, width);
  if (bottom - top === height && right - left === width) return map;
  return crop(map, { top, left, height: bottom - top, width: right - left }, 'zero');
}

export function innerPositions({ shape }: Tensor4D, { rows, columns }: Block): number {
  const [top, bottom] = innerRange(rows, shape[1]);
  const [left, right] = innerRange(columns, shape[2]);
  return (bottom - top) * (right - left);
}

/** Calls `visit` for each run of values that the block has from one row of a picture. */
function forEachRun(
  width: number,
  channels: number,
  { rows, columns }: Block,
  visit: (inPicture: number, inBlock: number, count: number) => void,
): void {
  let inBlock = 0;
  for (const [top, bottom] of rows.ranges) {
    for (let y = top; y < bottom; y++) {
      for (const [left, right] of columns.ranges) {
        visit(channels * (y * width + left), inBlock, channels * (right - left));
        inBlock += channels * (right - left);
      }
    }
  }
}

export function channelsIn({ length }: Float32Array, { width, height }: Size): number {
  return length / (width * height);
}

export function readBlock(picture: Float32Array, size: Size, block: Block): Float32Array {
  const channels = channelsIn(picture, size);
  const values = new Float32Array(channels * block.rows.length * block.columns.length);
  forEachRun(size.width, channels, block, (from, to, count) => values.set(picture.subarray(from, from + count), to));
  return values;
}

/** The adjoint of `readBlock`. */
export function addBlock(picture: Float32Array, size: Size, block: Block, values: Float32Array): void {
  forEachRun(size.width, channelsIn(picture, size), block, (to, from, count) => {
    for (let i = 0; i < count; i++) picture[to + i] += values[from + i];
  });
}
