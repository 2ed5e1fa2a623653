// Joins new patches to the picture so far.
import type { Join } from '../copying/method.ts';
import type { Trace } from '../copying/steps.ts';
import type { Bitmap } from '../image/bitmap.ts';
import type { Window } from '../tensor/resample.ts';
import { fillOverlaps, type Overlaps, writeCutShares, writeFeatherShares } from './patch-shares.ts';
import { CHANGES, type Patchwork, type Shown } from './patchwork.ts';

/** A window of the picture before a patch is laid there. Its arrays are valid until the next place is read. */
export interface Place extends Shown {
  window: Window;
  /** The picture's pixel at each of its own; −1 beyond the edges. */
  pixels: Int32Array;
}

export interface Patch {
  place: Place;
  /** The atlas index of its top left pixel. */
  corner: number;
  overlaps: Overlaps;
  /**
   * It fills what is empty; or it replaces a coarser pass everywhere but in its overlaps; or it is laid only if that
   * lowers the seams' cost.
   */
  purpose: 'fill' | 'replace' | 'improve';
}

/** The largest squared difference of two colours. A path through an empty pixel would leave a hard edge before it. */
const EMPTY_ERROR = 3;

/** Grows to the largest place. Thousands of fresh arrays would cost as much as the searches. */
function buffersFor(area: number): Record<'pixels' | 'sources', Int32Array> & Record<'data' | 'shares', Float32Array> {
  return {
    pixels: new Int32Array(area),
    sources: new Int32Array(area),
    data: new Float32Array(3 * area),
    shares: new Float32Array(area),
  };
}

export class PatchJoiner {
  /** Only where patches are mixed. Otherwise the field says all. */
  private readonly colours: Float32Array | undefined;
  /** In a vote, the number of patches over each pixel. */
  private readonly votes: Uint16Array | undefined;
  private buffers = buffersFor(0);

  constructor(
    private readonly work: Patchwork,
    private readonly join: Join,
  ) {
    if (join.kind === 'feather' || join.kind === 'vote') this.colours = work.atlas.paint(work.field, work.size).data;
    if (join.kind === 'vote') this.votes = new Uint16Array(work.field.length).map((_, i) => Number(work.field[i] >= 0));
  }

  /** It may be the joiner's own array. */
  picture(): Bitmap {
    const { atlas, field, size } = this.work;
    return this.colours ? { ...size, data: this.colours } : atlas.paint(field, size);
  }

  result(): Bitmap {
    const { atlas, field, size, tile } = this.work;
    return this.join.kind === 'graph-cut' ? atlas.blend(field, size, tile, this.join.blending) : this.picture();
  }

  /** The patches so far have no vote in a finer pass. */
  startFinerPass(): void {
    this.votes?.fill(0);
  }

  read(window: Window): Place {
    const { work, colours } = this;
    const { field, atlas } = work;
    const { width, height } = window;
    const area = width * height;
    if (area > this.buffers.pixels.length) this.buffers = buffersFor(area);
    const pixels = work.pixelsOf(window, this.buffers.pixels);
    const sources = this.buffers.sources.subarray(0, area);
    const data = this.buffers.data.subarray(0, 3 * area);
    for (let i = 0; i < area; i++) sources[i] = pixels[i] < 0 ? -1 : field[pixels[i]];
    if (!colours) atlas.paint(sources, window, atlas.pixels, data);
    else
      for (let i = 0; i < area; i++)
        for (let c = 0; c < 3; c++) data[3 * i + c] = pixels[i] < 0 ? 0.5 : colours[3 * pixels[i] + c];
    return { window, width, height, pixels, sources, data };
  }

  /** It yields during a long cut. */
  *lay(patch: Patch): Generator<void, void, void> {
    const trial = patch.purpose === 'improve' ? this.work.beginTrial(patch.place.window) : undefined;
    yield* this.writeSources(patch);
    if (trial && !trial.isBetter()) trial.undo();
    else if (this.colours) this.mixColours(patch, this.colours);
  }

  /** What `lay` would do. It changes nothing. */
  inspect(patch: Patch): NonNullable<Trace['join']> {
    const { place, corner } = patch;
    const { width, pixels, sources } = place;
    const { field, atlas } = this.work;
    const trial = this.work.beginTrial(place.window);
    for (const cut = this.writeSources(patch); !cut.next().done;);
    const shares = new Float32Array(pixels.length).map((_, i) => {
      if (pixels[i] < 0) return 0;
      if (this.join.kind !== 'graph-cut') return this.shareOf(place, i);
      return Number(field[pixels[i]] === corner + Math.floor(i / width) * atlas.stride + (i % width));
    });
    const rejected = patch.purpose === 'improve' && !trial.isBetter();
    trial.undo();
    const errorAt = this.errorsOf(patch);
    const errors = shares.map((_, i) => (sources[i] < 0 ? NaN : errorAt(i % width, Math.floor(i / width))));
    return { errors, shares, rejected };
  }

  private errorsOf({ place: { width, data, sources, pixels }, corner }: Patch): (x: number, y: number) => number {
    const { pixels: source, stride } = this.work.atlas;
    return (x, y) => {
      const i = y * width + x;
      if (sources[i] < 0) return pixels[i] < 0 ? 0 : EMPTY_ERROR;
      const from = 4 * (corner + y * stride + x);
      let sum = 0;
      for (let c = 0; c < 3; c++) sum += (source[from + c] - data[3 * i + c]) ** 2;
      return sum;
    };
  }

  /** Where patches are mixed, a pixel's source is the patch on whose side of the overlap's middle it lies. */
  private *writeSources(patch: Patch): Generator<void, void, void> {
    const { place, corner, overlaps, purpose } = patch;
    const { width, height, pixels, sources } = place;
    const { kind } = this.join;
    if (kind === 'graph-cut') {
      const constraints = purpose === 'replace' ? new Int8Array(pixels.length) : undefined;
      if (constraints) fillOverlaps(constraints, place, overlaps, 0, CHANGES);
      return yield* this.work.place(place.window, corner, constraints);
    }
    const shares = this.buffers.shares.subarray(0, pixels.length);
    if (kind === 'overwrite') shares.fill(1);
    else if (kind === 'minimum-path') writeCutShares(shares, place, overlaps, this.errorsOf(patch));
    else writeFeatherShares(shares, place, overlaps);
    const { field, atlas } = this.work;
    for (let y = 0, i = 0; y < height; y++)
      for (let x = 0, from = corner + y * atlas.stride; x < width; x++, i++, from++)
        if ((shares[i] >= 0.5 || sources[i] < 0) && pixels[i] >= 0) field[pixels[i]] = from;
  }

  private shareOf({ pixels, sources }: Place, i: number): number {
    return sources[i] < 0 ? 1 : this.votes ? 1 / (this.votes[pixels[i]] + 1) : this.buffers.shares[i];
  }

  private mixColours({ place, corner }: Patch, colours: Float32Array): void {
    const { width, height, pixels } = place;
    const { pixels: source, stride } = this.work.atlas;
    for (let y = 0, i = 0; y < height; y++) {
      for (let x = 0; x < width; x++, i++) {
        if (pixels[i] < 0) continue;
        const share = this.shareOf(place, i);
        if (this.votes) this.votes[pixels[i]]++;
        for (let at = 3 * pixels[i], from = 4 * (corner + y * stride + x); at < 3 * pixels[i] + 3; at++, from++)
          colours[at] = share === 1 ? source[from] : colours[at] + share * (source[from] - colours[at]);
      }
    }
  }
}
