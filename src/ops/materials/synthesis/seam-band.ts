// The pixels near a field's seams on one level of a pyramid, as the nodes of a linear system.
import { SEAM_WORDS } from '../../fields/seams.ts';
import type { Size } from '../../image/bitmap.ts';
import type { Arena } from '../../kernels/arena.ts';
import { tilesAlong, type Tiling } from '../../values.ts';

/** The seams of a result, as `seamsIn` lists them. */
export interface Seams extends Size {
  tiles: Tiling;
  seams: Int32Array;
  /** 1 at each pixel that must not change. It is in kernel memory. */
  kept?: Uint8Array;
}

/** Zeroed, in kernel memory. */
export function allocateBytes(count: number, arena: Arena): Uint8Array {
  const { buffer, byteOffset } = arena.integers(Math.ceil(count / 4));
  return new Uint8Array(buffer, byteOffset, count);
}

/** For each pixel of a longer axis, the node before its centre and the share of the next one. */
function interpolation(pixels: number, nodes: number, wraps: boolean): [Int32Array, Int32Array, Float32Array] {
  const places = new Float64Array(pixels).map((_, i) => ((i + 0.5) * nodes) / pixels - 0.5);
  const within = (node: number): number => (wraps ? (node + nodes) % nodes : Math.max(0, Math.min(nodes - 1, node)));
  const [before, after] = [0, 1].map((next) =>
    new Int32Array(pixels).map((_, i) => within(Math.floor(places[i]) + next)),
  );
  return [before, after, new Float32Array(pixels).map((_, i) => places[i] - Math.floor(places[i]))];
}

const BLOCK = 32;
const KEPT = 1;
const IN_BAND = 2;

export class SeamBand {
  /** Each node's pixel. The first `inner` are solved for, and the others are the band's rim. */
  readonly pixels: Int32Array;
  readonly inner: number;
  /** Four for each inner node. Past an edge that does not tile it is the node itself, and for a kept pixel one past the last. */
  readonly neighbours: Int32Array;
  /** Not 0 at each pixel that is kept or in the band. */
  readonly marks: Uint8Array;
  /** At `slotOf` a pixel: one more than its node, or 0. */
  private readonly nodes: Int32Array;
  private readonly columns: ReturnType<typeof interpolation>;
  private readonly rows: ReturnType<typeof interpolation>;
  private readonly wrapsX: boolean;
  private readonly wrapsY: boolean;

  /** The band reaches `radius` of the level's pixels to each side. */
  constructor(
    private readonly result: Seams,
    readonly size: Size,
    radius: number,
    arena: Arena,
  ) {
    const { width, height } = size;
    const { seams, kept } = result;
    this.wrapsX = tilesAlong(result.tiles, 'x');
    this.wrapsY = tilesAlong(result.tiles, 'y');
    this.columns = interpolation(result.width, width, this.wrapsX);
    this.rows = interpolation(result.height, height, this.wrapsY);
    const marks = (this.marks = allocateBytes(width * height, arena));
    const nodes = (this.nodes = new Int32Array((width + BLOCK) * (height + BLOCK)));
    for (let y = 0; kept && y < height; y++) {
      const row = Math.floor(((y + 0.5) * result.height) / height) * result.width;
      for (let x = 0; x < width; x++) marks[y * width + x] = kept[row + Math.floor(((x + 0.5) * result.width) / width)];
    }
    const pixels = new Int32Array(width * height);
    let count = 0;
    const admit = (pixel: number): void => {
      if (marks[pixel] !== 0) return;
      marks[pixel] = IN_BAND;
      pixels[count] = pixel;
      nodes[this.slotOf(pixel)] = ++count;
    };
    for (let at = 0; at < seams.length; at += 3) {
      const pixel = this.nearest(seams[at], seams[at + 1]);
      admit(pixel);
      for (let side = 0; marks[pixel] === KEPT && side < 4; side++) admit(this.beside(pixel, side));
    }
    let inner = 0;
    for (let ring = 0; ring < radius; ring++)
      for (const end = count; inner < end; inner++)
        for (let side = 0; side < 4; side++) admit(this.beside(pixels[inner], side));
    this.inner = inner;
    this.pixels = arena.integers(count);
    this.pixels.set(pixels.subarray(0, count));
    this.neighbours = arena.integers(4 * inner);
    for (let at = 0; at < 4 * inner; at++) {
      const node = nodes[this.slotOf(this.beside(pixels[at >> 2], at & 3))];
      this.neighbours[at] = node > 0 ? node - 1 : count;
    }
  }

  isKept(pixel: number): boolean {
    return this.marks[pixel] === KEPT;
  }

  /** Sides 0 to 3 are right, below, left and above. Past an edge that does not tile it is the pixel itself. */
  beside(pixel: number, side: number): number {
    const { width, height } = this.size;
    if (side === 0) return (pixel + 1) % width > 0 ? pixel + 1 : this.wrapsX ? pixel + 1 - width : pixel;
    if (side === 2) return pixel % width > 0 ? pixel - 1 : this.wrapsX ? pixel - 1 + width : pixel;
    const other = side === 1 ? pixel + width : pixel - width;
    const all = width * height;
    return other >= 0 && other < all ? other : this.wrapsY ? (other + all) % all : pixel;
  }

  /** Writes the divergence of `steps`, which has four floats for each seam, as four floats for each node. */
  writeSources(sources: Float32Array, steps: Float32Array): void {
    const { seams, kept, width, height } = this.result;
    sources.fill(0);
    for (let at = 0, step = 0; at < seams.length; at += SEAM_WORDS, step += 4) {
      const firstKept = kept?.[seams[at + 1] * width + seams[at]] === 1;
      const secondKept = kept?.[seams[at + 4] * width + seams[at + 3]] === 1;
      if (!firstKept && !secondKept) {
        this.spread(sources, seams[at], seams[at + 1], steps, step, -1);
        this.spread(sources, seams[at + 3], seams[at + 4], steps, step, 1);
      } else if (firstKept !== secondKept) {
        // Beside a kept pixel the step is a boundary value, which several of the result's seams share on this level.
        const isAcross = seams[at + 1] === seams[at + 4];
        const free = firstKept ? at + 3 : at;
        const nearest = this.nearest(seams[free], seams[free + 1]);
        const pixel = this.isKept(nearest) ? this.beside(nearest, (isAcross ? 0 : 1) + (firstKept ? 0 : 2)) : nearest;
        const share = isAcross ? this.size.height / height : this.size.width / width;
        this.add(sources, pixel, steps, step, firstKept ? share : -share);
      }
    }
  }

  /** Square blocks of pixels lie together, so that the memory pages of those far from any seam are never touched. */
  private slotOf(pixel: number): number {
    const { width } = this.size;
    const y = (pixel / width) | 0;
    return (y - (y % BLOCK)) * width + (pixel - y * width) * BLOCK + (y % BLOCK);
  }

  private nearest(x: number, y: number): number {
    const { result, size } = this;
    const row = Math.floor(((y + 0.5) * size.height) / result.height);
    return row * size.width + Math.floor(((x + 0.5) * size.width) / result.width);
  }

  /** The transpose of bilinear interpolation at the result's pixel (x, y). */
  private spread(sources: Float32Array, x: number, y: number, steps: Float32Array, step: number, sign: number): void {
    const { columns, rows, size } = this;
    const right = columns[2][x];
    const below = rows[2][y];
    for (let corner = 0; corner < 4; corner++) {
      const weight = (corner & 1 ? right : 1 - right) * (corner & 2 ? below : 1 - below);
      if (weight > 0)
        this.add(sources, rows[corner >> 1][y] * size.width + columns[corner & 1][x], steps, step, sign * weight);
    }
  }

  private add(sources: Float32Array, pixel: number, steps: Float32Array, step: number, weight: number): void {
    const at = 4 * (this.nodes[this.slotOf(pixel)] - 1);
    for (let lane = 0; at >= 0 && lane < 4; lane++) sources[at + lane] += weight * steps[step + lane];
  }
}
