import type { Size } from '../image/bitmap.ts';
import { pixelAt, wrapped } from '../patches/work.ts';
import { tilesAlong, type Tiling } from '../values.ts';
import type { NeighbourSearch } from './neighbour-search.ts';

export interface Offset {
  dx: number;
  dy: number;
  weight: number;
}

/** The offsets of a square window but its centre, nearest first, with Gaussian weights. */
export function windowOffsets(side: number, sigma: number): Offset[] {
  const all = Array.from({ length: side * side }, (_, i) => [
    (i % side) - (side >> 1),
    Math.floor(i / side) - (side >> 1),
  ]);
  return all
    .sort((a, b) => Math.hypot(...a) - Math.hypot(...b))
    .slice(1)
    .map(([dx, dy]) => ({ dx, dy, weight: Math.exp(-(dx * dx + dy * dy) / (2 * sigma * sigma)) }));
}

export type Taps = Pick<NeighbourSearch, 'addTap'>;

const MAX_EXCLUDED = 8;

/**
 * A picture that is made one pixel at a time. Once a part of it equals a part of the exemplar, the best match is always
 * the next pixel there, and the whole exemplar would be copied. So a piece may spread only `reach` from where it began.
 */
export class PixelCanvas {
  readonly planes: Float32Array[];
  /** The exemplar's pixel that each came from; −1 until then. */
  readonly field: Int32Array;
  /** The pixel at which each one's piece began. */
  private readonly origins: Int32Array;
  private pixel = 0;
  /** The neighbours of the current pixel. */
  readonly neighbours: number[] = [];
  readonly neighbourOffsets: Offset[] = [];

  constructor(
    readonly size: Size,
    private readonly sourceWidth: number,
    readonly tile: Tiling,
    private readonly reach: number,
    planes: number,
  ) {
    const area = size.width * size.height;
    this.planes = Array.from({ length: planes }, () => new Float32Array(area));
    this.field = new Int32Array(area).fill(-1);
    this.origins = new Int32Array(area).fill(-1);
  }

  /** Makes `pixel` current and lists its filled neighbours, or all of them. Returns their total weight. */
  visit(pixel: number, offsets: Offset[], unfilledToo = false): number {
    const { size, neighbours, neighbourOffsets, field, tile } = this;
    const x = pixel % size.width;
    const y = Math.floor(pixel / size.width);
    this.pixel = pixel;
    let total = (neighbours.length = neighbourOffsets.length = 0);
    for (const offset of offsets) {
      const other = pixelAt(size, x + offset.dx, y + offset.dy, tile);
      if (other < 0 || (field[other] < 0 && !unfilledToo)) continue;
      neighbours.push(other);
      neighbourOffsets.push(offset);
      total += offset.weight;
    }
    return total;
  }

  addTaps(search: Taps, plane: number, weight: number): void {
    const { neighbours, neighbourOffsets } = this;
    const values = this.planes[plane];
    for (let i = 0; i < neighbours.length; i++)
      search.addTap(
        plane,
        neighbourOffsets[i].dx,
        neighbourOffsets[i].dy,
        values[neighbours[i]],
        weight * neighbourOffsets[i].weight,
      );
  }

  /** The places that continue the pieces of the `nearest` neighbours, and those that would take a piece too far. */
  continuations(nearest: number): { hints: number[]; excluded: number[] } {
    const hints: number[] = [];
    const excluded: number[] = [];
    for (let i = 0; i < this.neighbours.length; i++) {
      if (this.field[this.neighbours[i]] < 0) continue;
      const position = this.continuation(i);
      if (this.isOutOfReach(this.origins[this.neighbours[i]])) {
        if (excluded.length < MAX_EXCLUDED && !excluded.includes(position)) excluded.push(position);
      } else if (i < nearest && !hints.includes(position)) hints.push(position);
    }
    return { hints, excluded };
  }

  /** Fills the current pixel from `position`, or with the mean of the places in `vote`, weighted by any chances. */
  fill(position: number, source: Float32Array[], vote?: { positions: ArrayLike<number>; chances?: number[] }): void {
    const { pixel, neighbours } = this;
    const continued = neighbours.find((other, i) => this.field[other] >= 0 && this.continuation(i) === position);
    this.origins[pixel] = continued === undefined ? pixel : this.origins[continued];
    this.field[pixel] = position;
    for (let c = 0; c < this.planes.length; c++) {
      let sum = vote ? 0 : source[c][position];
      let total = vote ? 0 : 1;
      for (let i = 0; vote && i < vote.positions.length; i++) {
        const chance = vote.chances?.[i] ?? 1;
        sum += chance * source[c][vote.positions[i]];
        total += chance;
      }
      this.planes[c][pixel] = sum / total;
    }
  }

  private continuation(i: number): number {
    return (
      this.field[this.neighbours[i]] - this.neighbourOffsets[i].dy * this.sourceWidth - this.neighbourOffsets[i].dx
    );
  }

  private isOutOfReach(origin: number): boolean {
    const { width, height } = this.size;
    const apart = (gap: number, side: number, axis: 'x' | 'y'): number =>
      tilesAlong(this.tile, axis) ? Math.min(wrapped(gap, side), wrapped(-gap, side)) : Math.abs(gap);
    const across = apart((this.pixel % width) - (origin % width), width, 'x');
    return (
      origin >= 0 &&
      Math.max(across, apart(Math.floor(this.pixel / width) - Math.floor(origin / width), height, 'y')) > this.reach
    );
  }
}
