// Magnifies a field's labels level by level, and on each redoes the minimum cut in a narrow band around every seam
// (Lombaert and others, 2005). So the work grows with the seams' length, not with the picture's area.
import type { Bitmap, Size } from '../image/bitmap.ts';
import { MaxFlow } from '../patches/max-flow.ts';
import { pixelAt, type Work } from '../patches/work.ts';
import { type Field, PATCH_WORDS } from './field.ts';
import { PatchReader } from './patch-reader.ts';
import { decodeRuns, encodeRuns, enlargeRuns } from './run-lengths.ts';
import { SEAM_WORDS, seamsIn } from './seams.ts';

/** Pixels to each side of a seam that may change. Over all levels a seam moves at most this many pixels of the first. */
const BAND = 2;
/** Added to every edge, so that of two equally good cuts the shorter wins. */
const LENGTH_COST = 0.05;
/** Keeps a seam's cost finite on flat colour. */
const LEAST_GRADIENT = 0.1;
/** In place of a node: a pixel that keeps the first or the second label, or has neither. */
const FIRST = -1;
const SECOND = -2;
const OTHER = -3;

/** Numbers the pixels of one band, in a hash table with linear probing. */
class PixelIndex {
  readonly pixels: Int32Array;
  count = 0;
  private readonly slots: Int32Array;
  private readonly shift: number;

  constructor(capacity: number) {
    const bits = Math.ceil(Math.log2(2 * capacity));
    this.pixels = new Int32Array(capacity);
    this.slots = new Int32Array(2 ** bits);
    this.shift = 32 - bits;
  }

  /** The pixel's number, or −1. */
  find(pixel: number): number {
    return this.slots[this.slotOf(pixel)] - 1;
  }

  add(pixel: number): void {
    this.pixels[this.count] = pixel;
    this.slots[this.slotOf(pixel)] = ++this.count;
  }

  private slotOf(pixel: number): number {
    const { slots, pixels } = this;
    let slot = Math.imul(pixel, 0x9e3779b1) >>> this.shift;
    while (slots[slot] !== 0 && pixels[slots[slot] - 1] !== pixel) slot = (slot + 1) & (slots.length - 1);
    return slot;
  }
}

class Level {
  private graph = new MaxFlow(0, 0);
  private capacity = 0;
  /** The two labels whose seam is being cut, its pixels, and for each of those both patches' colours. */
  private first = 0;
  private second = 0;
  private band = new PixelIndex(1);
  private colours = new Float32Array();

  constructor(
    private readonly reader: PatchReader,
    private readonly size: Size,
    private readonly labels: Uint16Array | Int32Array,
  ) {}

  /** Lets the pixels near `seeds` swap between two labels. */
  *recut(first: number, second: number, seeds: number[]): Generator<void, void, void> {
    const band = new PixelIndex(seeds.length * (2 * BAND * (BAND - 1) + 1) + 1);
    this.first = first;
    this.second = second;
    this.band = band;
    if (this.colours.length < 6 * band.pixels.length) this.colours = new Float32Array(12 * band.pixels.length);
    for (const pixel of seeds) this.admit(pixel);
    for (let ring = 1, node = 0; ring < BAND; ring++)
      for (const end = band.count; node < end; node++)
        for (let side = 0; side < 4; side++) this.admit(this.beside(band.pixels[node], side));
    const graph = this.graphOfBand();
    yield* graph.solve();
    for (let node = 0; node < band.count; node++)
      this.labels[band.pixels[node]] = graph.onSinkSide(node) ? second : first;
  }

  private graphOfBand(): MaxFlow {
    const { band } = this;
    if (band.count > this.capacity) this.graph = new MaxFlow((this.capacity = 2 * band.count), 2 * this.capacity);
    const { graph } = this;
    graph.clear();
    for (let node = 0; node < band.count; node++) graph.addNode();
    for (let node = 0; node < band.count; node++) {
      for (let side = 0; side < 4; side++) {
        const pixel = this.beside(band.pixels[node], side);
        const other = this.roleOf(pixel);
        if (other >= 0 && side < 2) graph.addEdge(node, other, this.cost(node, other));
        if (other !== FIRST && other !== SECOND) continue;
        // The colours of a pixel outside the band go after those of the last inside.
        const cost = this.cost(node, this.read(pixel, band.count) ? band.count : node);
        graph.addTerminals(node, other === FIRST ? cost : 0, other === FIRST ? 0 : cost);
      }
    }
    return graph;
  }

  /** Of a seam between two pixels: the patches' difference over their gradients, so that it hides along edges. */
  private cost(node: number, other: number): number {
    const i = 6 * node;
    const j = 6 * other;
    const difference = this.distance(i, i + 3) + this.distance(j, j + 3);
    return LENGTH_COST + difference / (LEAST_GRADIENT + this.distance(i, j) + this.distance(i + 3, j + 3));
  }

  private distance(i: number, j: number): number {
    const { colours } = this;
    const red = colours[i] - colours[j];
    const green = colours[i + 1] - colours[j + 1];
    const blue = colours[i + 2] - colours[j + 2];
    return Math.sqrt(red * red + green * green + blue * blue);
  }

  /** Sides 0 to 3 are right, below, left and above. */
  private beside(pixel: number, side: number): number {
    const { size } = this;
    const y = (pixel / size.width) | 0;
    const step = side < 2 ? 1 : -1;
    const x = pixel - y * size.width;
    return pixelAt(size, side & 1 ? x : x + step, side & 1 ? y + step : y, this.reader.field.tiles);
  }

  private roleOf(pixel: number): number {
    const label = pixel < 0 ? -1 : this.labels[pixel];
    if (label !== this.first && label !== this.second) return OTHER;
    const node = this.band.find(pixel);
    return node >= 0 ? node : label === this.first ? FIRST : SECOND;
  }

  private admit(pixel: number): void {
    const role = this.roleOf(pixel);
    if ((role === FIRST || role === SECOND) && this.read(pixel, this.band.count)) this.band.add(pixel);
  }

  /** Stores both patches' colours at a pixel, if both reach it. */
  private read(pixel: number, node: number): boolean {
    const { size, reader, first, second, colours } = this;
    const row = (pixel / size.width) | 0;
    const x = (((pixel - row * size.width + 0.5) * reader.field.width) / size.width) | 0;
    const y = (((row + 0.5) * reader.field.height) / size.height) | 0;
    const i = reader.indexAt(first, x, y);
    const j = reader.indexAt(second, x, y);
    if (i < 0 || j < 0) return false;
    const a = reader.frameOf(first).data;
    const b = reader.frameOf(second).data;
    for (let c = 0; c < 3; c++) {
      colours[6 * node + c] = a[i + c];
      colours[6 * node + 3 + c] = b[j + c];
    }
    return true;
  }
}

/** The pixels on each seam, by its two labels: the lower times `count`, plus the higher. */
function seedsByPair(seams: Int32Array, width: number, count: number): Map<number, number[]> {
  const pairs = new Map<number, number[]>();
  for (let at = 0; at < seams.length; at += SEAM_WORDS) {
    const key = Math.min(seams[at + 2], seams[at + 5]) * count + Math.max(seams[at + 2], seams[at + 5]);
    let seeds = pairs.get(key);
    if (!seeds) pairs.set(key, (seeds = []));
    seeds.push(seams[at + 1] * width + seams[at], seams[at + 4] * width + seams[at + 3]);
  }
  return pairs;
}

/** Twice the size each, up to the result's. */
function levelsAbove({ labels, width, height }: Field): Size[] {
  const sizes: Size[] = [];
  for (let zoom = 2; 1.5 * zoom * labels.width < width; zoom *= 2)
    sizes.push({ width: zoom * labels.width, height: Math.min(height, zoom * labels.height) });
  return labels.width < width || labels.height < height ? [...sizes, { width, height }] : [];
}

/** The field with labels of the result's size. */
export function* recutSeams(field: Field, frames: Bitmap[]): Work<Field> {
  const reader = new PatchReader(field, frames);
  const count = field.patches.length / PATCH_WORDS;
  const sizes = levelsAbove(field);
  const total = sizes.reduce((sum, { width }) => sum + width, 0);
  let { labels } = field;
  let done = 0;
  for (const size of sizes) {
    const enlarged = enlargeRuns(labels, size);
    const dense = decodeRuns(enlarged, new (count <= 2 ** 16 ? Uint16Array : Int32Array)(size.width * size.height));
    const level = new Level(reader, size, dense);
    const pairs = seedsByPair(seamsIn(enlarged, field.tiles), size.width, count);
    for (const [key, seeds] of pairs) {
      const progress = { done: Math.floor((100 * (done += size.width / pairs.size)) / total), total: 100 };
      const cut = level.recut(Math.floor(key / count), key % count, seeds);
      do yield progress;
      while (!cut.next().done);
    }
    labels = encodeRuns(size, (y) => dense.subarray(y * size.width, (y + 1) * size.width));
  }
  return { ...field, labels };
}
