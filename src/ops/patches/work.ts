// What the copying methods share: how they report progress, and how they say where each pixel came from.
import { InputError } from '../errors.ts';
import type { Bitmap, Size } from '../image/bitmap.ts';
import { Arena } from '../kernels/arena.ts';
import { type Frames, tilesAlong, type Tiling } from '../values.ts';

export interface Progress {
  done: number;
  total: number;
  /** The share of the work that is done, where steps differ in cost. */
  fraction?: number;
  picture?: () => Bitmap;
  frames?: () => Frames;
}

/** A long computation. The caller may stop it at any yield. */
export type Work<T> = Generator<Progress, T, void>;

/** Frees the arena when the work ends or is stopped. */
export function* withArena<T>(work: (arena: Arena) => Work<T>): Work<T> {
  const arena = new Arena();
  try {
    return yield* work(arena);
  } finally {
    arena.dispose();
  }
}

/** One version of the exemplar, within an array whose rows are `stride` long. */
export interface Page extends Size {
  /** The index of its top left pixel. */
  first: number;
  /** Maps the page to the exemplar: bit 4 swaps the axes, then bits 1 and 2 flip x and y. */
  orientation: number;
  /** Which picture it is of, where there are several. */
  photo?: number;
}

/** The number of the page that holds an index. */
export function pageAt(pages: Page[], index: number): number {
  let page = pages.length - 1;
  while (page > 0 && pages[page].first > index) page--;
  return page;
}

export interface Copy {
  picture: Bitmap;
  /** For each pixel, the index of the one that it was copied from. */
  field: Int32Array;
  stride: number;
  /** By rising index. */
  pages: Page[];
}

export function copyFrom({ width, height }: Size, picture: Bitmap, field: Int32Array): Copy {
  return { picture, field, stride: width, pages: [{ first: 0, width, height, orientation: 0 }] };
}

export function wrapped(index: number, size: number): number {
  return index >= 0 && index < size ? index : ((index % size) + size) % size;
}

/** The pixel at a place that may lie beyond the edges, or −1. */
export function pixelAt({ width, height }: Size, x: number, y: number, tile: Tiling): number {
  if ((x < 0 || x >= width) && !tilesAlong(tile, 'x')) return -1;
  if ((y < 0 || y >= height) && !tilesAlong(tile, 'y')) return -1;
  return wrapped(y, height) * width + wrapped(x, width);
}

/** For the kernels: bit 1 wraps across, and bit 2 down. */
export function wrapBits(tile: Tiling): number {
  return Number(tilesAlong(tile, 'x')) + 2 * Number(tilesAlong(tile, 'y'));
}

export function assertMinimumSide(what: string, { width, height }: Size, least: number): void {
  if (Math.min(width, height) < least)
    throw new InputError(`${what} of at least ${least} px a side, and this one is ${width}×${height}.`);
}

/** The largest odd side up to `wanted` and half the exemplar's shorter side; at least 3. */
export function fittingWindow(wanted: number, { width, height }: Size): number {
  return Math.max(3, (Math.min(wanted, Math.min(width, height) >> 1) - 1) | 1);
}
