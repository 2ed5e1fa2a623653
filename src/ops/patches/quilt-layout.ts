import type { Size } from '../image/bitmap.ts';
import { tilesAlong, type Tiling } from '../values.ts';

/** Where one row or column of blocks lies along an axis, and how far it overlaps blocks placed before it. */
export interface Band {
  start: number;
  length: number;
  before: number;
  /** Only the last band of a tiling output has this: it runs on over the first. */
  after: number;
}

/** The rows and the columns of blocks that cover a picture. */
export function layOutGrid({ width, height }: Size, block: number, overlap: number, tile: Tiling): Band[][] {
  return [
    layOutBands(height, block, overlap, tilesAlong(tile, 'y')),
    layOutBands(width, block, overlap, tilesAlong(tile, 'x')),
  ];
}

/** Bands of at most `block` pixels that cover `size`. To tile, they are spaced evenly around a circle. */
export function layOutBands(size: number, block: number, overlap: number, tile: boolean): Band[] {
  const span = tile ? size : size - overlap;
  const count = Math.max(tile ? 2 : 1, Math.ceil(span / (block - overlap)));
  const shared = Math.min(overlap, Math.floor(span / count));
  return Array.from({ length: count }, (_, i) => {
    const start = Math.round((i * span) / count);
    const next = Math.round(((i + 1) * span) / count);
    const last = i === count - 1;
    return {
      start,
      length: last && !tile ? size - start : next - start + shared,
      before: i > 0 ? shared : 0,
      after: last && tile ? shared : 0,
    };
  });
}
