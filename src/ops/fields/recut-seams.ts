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
const LENGTH_COST = 0.01;
/** In place of a node: a pixel that keeps the first or the second label, or has neither. */
const [FIRST, SECOND, OTHER] = [-1, -2, -3];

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

  constructor(
    private readonly reader: PatchReader,
    private readonly size: Size,
    private readonly labels: Uint16Array | Int32Array,
  ) {}

  /** Lets the pixels near `seeds` swap between two labels. */
  *recut(first: number, second: number, seeds: number[]): Generator<void, void, void> {
    const { labels } = this;
    const band = new PixelIndex(seeds.length * (2 * BAND * (BAND - 1) + 1));
    const distances = new Float32Array(band.pixels.length);
    for (const pixel of seeds) this.admit(band, distances, pixel, first, second);
    for (let ring = 1, node = 0; ring < BAND; ring++)
      for (const end = band.count; node < end; node++)
        for (let side = 0; side < 4; side++)
          this.admit(band, distances, this.beside(band.pixels[node], side), first, second);
    if (band.count > this.capacity) this.graph = new MaxFlow((this.capacity = 2 * band.count), 2 * this.capacity);
    const { graph } = this;
    graph.clear();
    for (let node = 0; node < band.count; node++) graph.addNode();
    for (let node = 0; node < band.count; node++) {
      for (let side = 0; side < 4; side++) {
        const other = this.roleOf(band, this.beside(band.pixels[node], side), first, second);
        if (other >= 0 && side < 2) graph.addEdge(node, other, distances[node] + distances[other]);
        else if (other === FIRST) graph.addTerminals(node, 2 * distances[node], 0);
        else if (other === SECOND) graph.addTerminals(node, 0, 2 * distances[node]);
      }
    }
    yield* graph.solve();
    for (let node = 0; node < band.count; node++) labels[band.pixels[node]] = graph.onSinkSide(node) ? second : first;
  }

  /** Sides 0 to 3 are right, below, left and above. */
  private beside(pixel: number, side: number): number {
    const { size } = this;
    const y = (pixel / size.width) | 0;
    const step = side < 2 ? 1 : -1;
    const x = pixel - y * size.width;
    return pixelAt(size, side & 1 ? x : x + step, side & 1 ? y + step : y, this.reader.field.tiles);
  }

  private roleOf(band: PixelIndex, pixel: number, first: number, second: number): number {
    const label = pixel < 0 ? -1 : this.labels[pixel];
    if (label !== first && label !== second) return OTHER;
    const node = band.find(pixel);
    return node >= 0 ? node : label === first ? FIRST : SECOND;
  }

  private admit(band: PixelIndex, distances: Float32Array, pixel: number, first: number, second: number): void {
    const role = this.roleOf(band, pixel, first, second);
    if (role !== FIRST && role !== SECOND) return;
    const [{ width, height }, { field }] = [this.size, this.reader];
    const row = (pixel / width) | 0;
    const x = (((pixel - row * width + 0.5) * field.width) / width) | 0;
    const distance = this.reader.distanceAt(first, second, x, (((row + 0.5) * field.height) / height) | 0);
    if (distance < 0) return;
    distances[band.count] = distance + LENGTH_COST;
    band.add(pixel);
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
  const [reader, count, sizes] = [
    new PatchReader(field, frames),
    field.patches.length / PATCH_WORDS,
    levelsAbove(field),
  ];
  const total = sizes.reduce((sum, { width }) => sum + width, 0);
  let [{ labels }, done] = [field, 0];
  for (const size of sizes) {
    const enlarged = enlargeRuns(labels, size);
    const dense = decodeRuns(enlarged, new (count <= 2 ** 16 ? Uint16Array : Int32Array)(size.width * size.height));
    const [level, pairs] = [
      new Level(reader, size, dense),
      seedsByPair(seamsIn(enlarged, field.tiles), size.width, count),
    ];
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
