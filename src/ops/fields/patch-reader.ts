import type { Bitmap } from '../image/bitmap.ts';
import { wrapped } from '../patches/work.ts';
import { tilesAlong } from '../values.ts';
import { type Field, offsetAlong, PATCH_WORDS } from './field.ts';

/** Tells what any patch of a field would show at any pixel of the result. `frames` holds a picture for each source. */
export class PatchReader {
  private readonly wrapsX: boolean;
  private readonly wrapsY: boolean;
  private readonly anyWraps: boolean;

  constructor(
    readonly field: Omit<Field, 'labels'>,
    readonly frames: Bitmap[],
    /** The floats that a frame has for each pixel. */
    readonly channels = 3,
  ) {
    this.anyWraps = field.sources.some(({ wraps }) => wraps);
    this.wrapsX = tilesAlong(field.tiles, 'x');
    this.wrapsY = tilesAlong(field.tiles, 'y');
  }

  frameOf(label: number): Bitmap {
    return this.frames[this.field.patches[label * PATCH_WORDS]];
  }

  /** Whether the patch's source goes on past its edges. */
  wraps(label: number): boolean {
    return this.anyWraps && this.field.sources[this.field.patches[label * PATCH_WORDS]].wraps === true;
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

  /** Where the pixel's first channel is in the source's data, or −1 if the patch does not reach so far. */
  indexAt(label: number, x: number, y: number): number {
    const { width, height } = this.frameOf(label);
    const u = this.column(label, x);
    const v = this.row(label, y);
    if (u >= 0 && u < width && v >= 0 && v < height) return this.channels * (v * width + u);
    return this.wraps(label) ? this.channels * (wrapped(v, height) * width + wrapped(u, width)) : -1;
  }
}
