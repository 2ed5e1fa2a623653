/**
 * The arguments that all stages of one convolution share, as 32-bit fields written by ops/kernels/convolution.ts.
 * Input channels are a multiple of 4 and output channels of 8.
 */
export function field(job: usize, index: i32): i32 {
  return load<i32>(job + index * 4);
}

export function address(job: usize, index: i32): usize {
  return load<usize>(job + index * 4);
}

export const INPUT = 0;
/** 0, or a map shaped like the input: where it is not positive, the input counts as 0. */
export const GATE = 1;
export const OUTPUT = 2;
/** 0 for a plain convolution; otherwise the bias is added and a ReLU follows. */
export const BIAS = 3;
export const FILTERS = 4;
export const FILTER_PLANE = 5;
/** A pixel of zeros. */
export const ZEROS = 6;
/** For each padded row and column, the input's row or column, or −1 for zeros. */
export const ROW_MAP = 7;
export const COLUMN_MAP = 8;
export const HEIGHT = 9;
export const WIDTH = 10;
export const INPUTS = 11;
export const OUT_HEIGHT = 12;
export const OUT_WIDTH = 13;
export const OUTPUTS = 14;
export const TILES = 15;

export function tilesAcross(job: usize): i32 {
  return (field(job, OUT_WIDTH) + 3) >> 2;
}

export function tilesDown(job: usize): i32 {
  return (field(job, OUT_HEIGHT) + 3) >> 2;
}
