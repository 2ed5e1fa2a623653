// The output of a graph cut (Kwatra and others, 2003). Its only state is each pixel's atlas index. The atlas neighbours
// of that index give the hidden continuation of its patch, which the cost of an old seam needs.
import type { Bitmap, Size } from '../image/bitmap.ts';
import type { Window } from '../tensor/resample.ts';
import type { Tiling } from '../values.ts';
import type { Atlas } from './atlas.ts';
import { MaxFlow } from './max-flow.ts';
import { pixelAt } from './work.ts';

export type SeamCost = 'colour' | 'gradient';

/** Constraints: a pixel that is not a node of the graph keeps its old source, or takes the new patch. */
export const STAYS = -1;
export const CHANGES = -2;
const ABSENT = -3;

/** Keeps the gradient-weighted cost finite on flat colour. */
const MIN_GRADIENT = 0.1;

/** What a window shows, and the atlas index of each of its pixels: −1 where it is empty or beyond the edges. */
export interface Shown extends Bitmap {
  sources: Int32Array;
}

/** For each patch that shows in a window, the atlas index that it would have at the window's top left. */
export function cornersUnder({ width, height, sources }: Shown, stride: number): number[] {
  const corners = new Set<number>();
  for (let y = 0, i = 0, last = NaN; y < height; y++) {
    for (let x = 0; x < width; x++, i++) {
      const corner = sources[i] - y * stride - x;
      if (sources[i] >= 0 && corner !== last) corners.add((last = corner));
    }
  }
  return [...corners];
}

export class Patchwork {
  /** Atlas indices; −1 where nothing is placed yet. */
  readonly field: Int32Array;
  private graph = new MaxFlow(0, 0);
  private capacity = 0;

  constructor(
    readonly atlas: Atlas,
    readonly size: Size,
    readonly tile: Tiling,
    private readonly costs: SeamCost,
    private readonly minGradient = MIN_GRADIENT,
  ) {
    this.field = new Int32Array(size.width * size.height).fill(-1);
  }

  /** The pixels of a window, row by row; −1 beyond the edges. */
  pixelsOf({ left, top, width, height }: Window, buffer: Int32Array = new Int32Array(width * height)): Int32Array {
    const { size, tile } = this;
    const pixels = buffer.subarray(0, width * height);
    const columns = new Int32Array(width).map((_, x) => pixelAt(size, left + x, 0, tile));
    for (let y = 0, i = 0; y < height; y++) {
      const row = pixelAt(size, 0, top + y, tile);
      for (let x = 0; x < width; x++) pixels[i++] = row < 0 || columns[x] < 0 ? -1 : row + columns[x];
    }
    return pixels;
  }

  read(window: Window): Shown {
    const sources = this.pixelsOf(window);
    for (let i = 0; i < sources.length; i++) if (sources[i] >= 0) sources[i] = this.field[sources[i]];
    return { ...this.atlas.paint(sources, window), sources };
  }

  /** The cost of the seams to the right of and below the pixels of a window. */
  seamCost({ left, top, width, height }: Window): number {
    const { field, size, tile } = this;
    const { stride } = this.atlas;
    let total = 0;
    for (let y = top; y < top + height; y++) {
      for (let x = left; x < left + width; x++) {
        const pixel = pixelAt(size, x, y, tile);
        if (pixel < 0 || field[pixel] < 0) continue;
        const right = pixelAt(size, x + 1, y, tile);
        const below = pixelAt(size, x, y + 1, tile);
        if (right >= 0 && field[right] >= 0) total += this.cost(field[pixel], field[right] - 1, 1);
        if (below >= 0 && field[below] >= 0) total += this.cost(field[pixel], field[below] - stride, stride);
      }
    }
    return total;
  }

  /**
   * Lays the patch whose top left is the atlas index `corner` over a window, and keeps the part that minimises the seam
   * cost. Empty pixels always take it. `constraints` fixes others. On a torus the window must be smaller than the
   * output.
   */
  *place(window: Window, corner: number, constraints?: Int8Array): Generator<void, void, void> {
    const { field } = this;
    const { stride } = this.atlas;
    // With a rim of one pixel, which stays.
    const across = window.width + 2;
    const pixels = this.pixelsOf({
      left: window.left - 1,
      top: window.top - 1,
      width: across,
      height: window.height + 2,
    });
    const roles = pixels.map((pixel) => (pixel < 0 || field[pixel] < 0 ? ABSENT : STAYS));
    const eachInside = (visit: (i: number, fresh: number, constraint: number) => void): void => {
      for (let y = 0; y < window.height; y++) {
        for (let x = 0, i = (y + 1) * across + 1; x < window.width; x++, i++)
          if (pixels[i] >= 0) visit(i, corner + y * stride + x, constraints ? constraints[y * window.width + x] : 0);
      }
    };
    const graph = this.graphFor(
      constraints
        ? constraints.reduce((count, constraint) => count + Number(!constraint), 0)
        : window.width * window.height,
    );
    eachInside((i, _, constraint) => (roles[i] = roles[i] === ABSENT ? CHANGES : constraint || graph.addNode()));

    const link = (node: number, old: number, fresh: number, j: number, step: number): void => {
      const role = roles[j];
      if (role === ABSENT || (role >= 0 && step < 0)) return;
      if (role === CHANGES) return graph.addTerminals(node, 0, this.cost(old, fresh, step));
      const theirs = field[pixels[j]] - step;
      if (role === STAYS) return graph.addTerminals(node, this.cost(fresh, theirs, step), this.cost(old, theirs, step));
      if (old === theirs) return graph.addEdge(node, role, this.cost(old, fresh, step));
      const seam = graph.addNode();
      graph.addEdge(node, seam, this.cost(old, fresh, step));
      graph.addEdge(seam, role, this.cost(fresh, theirs, step));
      graph.addTerminals(seam, 0, this.cost(old, theirs, step));
    };
    eachInside((i, fresh) => {
      if (roles[i] < 0) return;
      const old = field[pixels[i]];
      link(roles[i], old, fresh, i + 1, 1);
      link(roles[i], old, fresh, i + across, stride);
      link(roles[i], old, fresh, i - 1, -1);
      link(roles[i], old, fresh, i - across, -stride);
    });
    yield* graph.solve();
    eachInside((i, fresh) => {
      if (roles[i] === CHANGES || (roles[i] >= 0 && graph.onSinkSide(roles[i]))) field[pixels[i]] = fresh;
    });
  }

  /**
   * `place` over a filled window, undone unless it lowers the cost: the gradient-weighted cost is not a metric, so the
   * cut may not minimise it.
   */
  *improve(window: Window, corner: number, constraints?: Int8Array): Generator<void, void, void> {
    const trial = this.beginTrial(window);
    yield* this.place(window, corner, constraints);
    if (!trial.isBetter()) trial.undo();
  }

  /** Call it before changing the field within a window. */
  beginTrial(window: Window): { isBetter: () => boolean; undo: () => void } {
    const pixels = this.pixelsOf(window);
    const earlier = pixels.map((pixel) => (pixel < 0 ? -1 : this.field[pixel]));
    const touched = { left: window.left - 1, top: window.top - 1, width: window.width + 1, height: window.height + 1 };
    const before = this.seamCost(touched);
    return {
      isBetter: () => !(this.seamCost(touched) >= before),
      undo: () => pixels.forEach((pixel, i) => pixel >= 0 && (this.field[pixel] = earlier[i])),
    };
  }

  private graphFor(pixels: number): MaxFlow {
    // At worst there is an old seam to the right of and below every pixel.
    if (pixels > this.capacity) this.graph = new MaxFlow(3 * (this.capacity = pixels), 4 * pixels);
    this.graph.clear();
    return this.graph;
  }

  /**
   * The cost of a seam between a pixel and the one `step` further, where `a` and `b` are two patches' indices for the
   * first.
   */
  private cost(a: number, b: number, step: number): number {
    if (a === b) return 0;
    const plain = this.distance(a, b) + this.distance(a + step, b + step);
    return this.costs === 'colour'
      ? plain
      : plain / (this.minGradient + 2 * (this.distance(a, a + step) + this.distance(b, b + step)));
  }

  private distance(a: number, b: number): number {
    const { pixels } = this.atlas;
    const red = pixels[4 * a] - pixels[4 * b];
    const green = pixels[4 * a + 1] - pixels[4 * b + 1];
    const blue = pixels[4 * a + 2] - pixels[4 * b + 2];
    return Math.sqrt(red * red + green * green + blue * blue);
  }
}
