import type { Bitmap } from '../image/bitmap.ts';
import { tilesAlong } from '../values.ts';
import { type Field, offsetAlong, PATCH_WORDS } from './field.ts';

/** Tells what any patch of a field would show at any pixel of the result. `frames` holds a picture for each source. */
export class PatchReader {
  private readonly wrapsX: boolean;
  private readonly wrapsY: boolean;

  constructor(
    readonly field: Omit<Field, 'labels'>,
    readonly frames: Bitmap[],
  ) {
    this.wrapsX = tilesAlong(field.tiles, 'x');
    this.wrapsY = tilesAlong(field.tiles, 'y');
  }

  frameOf(label: number): Bitmap {
    return this.frames[this.field.patches[label * PATCH_WORDS]];
  }

  /** The column of the patch's source, which may lie outside it. */
  column(label: number, x: number): number {
    const { patches, width } = this.field;
    return patches[label * PATCH_WORDS + 3] + offsetAlong(x, patches[label * PATCH_WORDS + 1], width, this.wrapsX);
  }

  row(label: number, y: number): number {
    const { patches, height } = this.field;
    return patches[label * PATCH_WORDS + 4] + offsetAlong(y, patches[label * PATCH_WORDS + 2], height, this.wrapsY);
  }

  /** Where the pixel's red is in the source's data, or −1 if the patch does not reach so far. */
  indexAt(label: number, x: number, y: number): number {
    const { width, height } = this.frameOf(label);
    const u = this.column(label, x);
    const v = this.row(label, y);
    return u >= 0 && u < width && v >= 0 && v < height ? 3 * (v * width + u) : -1;
  }
}
