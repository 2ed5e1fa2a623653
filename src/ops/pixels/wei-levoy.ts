import { type Bitmap, type Size, varianceOfBitmap } from '../image/bitmap.ts';
import type { Marks } from '../image/marks.ts';
import type { Arena } from '../kernels/arena.ts';
import { downsampleHole } from '../patches/holes.ts';
import { usableCentres } from '../patches/patch-field.ts';
import { type Copy, copyFrom, type Progress, assertMinimumSide, type Work, wrapped } from '../patches/work.ts';
import type { Random } from '../random.ts';
import { tilesAlong, type Tiling } from '../values.ts';
import { fromPlanes, NeighbourSearch, toPlanes } from './neighbour-search.ts';
import { type Offset, PixelCanvas, windowOffsets } from './pixel-canvas.ts';
import { VectorTree } from './vector-tree.ts';

export interface RasterOptions extends Size {
  /** Odd. */
  window: number;
  search: 'exact' | 'tree';
  backtracks: number;
  reach: number;
  evenness: number;
  tile: Tiling;
  /** Pixels of the exemplar that no window may cover. There must be at least one valid position. */
  avoid?: Marks;
}

const PARENT: Offset[] = [{ dx: 0, dy: 0, weight: 1 }, ...windowOffsets(3, Infinity)];
/** A level's exemplar must be this many windows a side. */
const MIN_WINDOWS = 3;
/** It must also have this many valid positions. */
const MIN_POSITIONS = 32;
/** The penalty for one extra even share of use at evenness 1, per neighbour, as a fraction of the variance. */
const USAGE_PENALTY = 0.2;
const PIXELS_PER_YIELD = 32;

type Taps = Pick<NeighbourSearch, 'addTap'>;

/** A coarser level's planes at a finer one's size, so that a parent's neighbour lies two pixels away. */
function doubled(planes: Float32Array[], from: Size, { width, height }: Size): Float32Array[] {
  return planes.map((plane) =>
    new Float32Array(width * height).map(
      (_, i) => plane[(Math.floor(i / width) >> 1) * from.width + ((i % width) >> 1)],
    ),
  );
}

/** Builds a tree of the neighbourhoods that `describe` lists, and returns a search in it. */
function* treeSearch(
  planes: Float32Array[],
  width: number,
  usable: Int32Array,
  describe: (taps: Taps) => void,
  random: Random,
  progress: Progress,
): Work<(backtracks: number) => number> {
  const layout: { plane: number; step: number; scale: number }[] = [];
  describe({
    addTap: (plane, dx, dy, _, weight) => void layout.push({ plane, step: dy * width + dx, scale: Math.sqrt(weight) }),
  });
  const vectors = new Float32Array(usable.length * layout.length);
  layout.forEach(({ plane, step, scale }, i) =>
    usable.forEach((position, row) => (vectors[row * layout.length + i] = scale * planes[plane][position + step])),
  );
  const tree = new VectorTree(vectors, layout.length);
  for (const building = tree.build(random); !building.next().done;) yield progress;
  const query = new Float32Array(layout.length);
  return (backtracks) => {
    let i = 0;
    describe({ addTap: (_plane, _dx, _dy, value) => void (query[i] = value * layout[i++].scale) });
    return usable[tree.nearest(query, backtracks)];
  };
}

/** Wei and Levoy (2000). `pyramid` is the exemplar's Gaussian pyramid. */
export function* rasterPixels(pyramid: Bitmap[], options: RasterOptions, random: Random, arena: Arena): Work<Copy> {
  const [exemplar] = pyramid;
  const { window, avoid } = options;
  assertMinimumSide('Wei–Levoy needs an exemplar', exemplar, 2 * Math.max(4, window));
  const usableIn = (source: Size, radius: number): Int32Array =>
    usableCentres(source, radius, avoid && downsampleHole(avoid.data, exemplar, source));
  const largeEnough = pyramid.filter(
    ({ width, height }, level) => level === 0 || Math.min(width, height) >= MIN_WINDOWS * Math.max(5, window),
  );
  const firstTooSmall = avoid
    ? largeEnough.findIndex((source) => usableIn(source, Math.max(window >> 1, 2)).length < MIN_POSITIONS)
    : -1;
  const sources = firstTooSmall < 0 ? largeEnough : largeEnough.slice(0, Math.max(1, firstTooSmall));
  const sizes = sources.map((_, level) => ({
    width: Math.ceil(options.width / 2 ** level),
    height: Math.ceil(options.height / 2 ** level),
  }));
  const whole = windowOffsets(window, Infinity);
  const causal = whole.filter(({ dx, dy }) => dy < 0 || (dy === 0 && dx < 0));
  const total = sizes.reduce((sum, { width, height }) => sum + width * height, 0);
  let done = 0;
  let coarser = undefined as PixelCanvas | undefined;
  for (let level = sources.length - 1; level >= 0; level--) {
    const source = sources[level];
    const size = sizes[level];
    const parent = coarser;
    const planes = [
      ...toPlanes(source),
      ...(parent ? doubled(toPlanes(sources[level + 1]), sources[level + 1], source) : []),
    ];
    const usable = usableIn(source, Math.max(window >> 1, parent ? 2 : 0));
    const search = new NeighbourSearch(planes, source, usable, 3 * (whole.length + PARENT.length), arena);
    const canvas = new PixelCanvas(size, source.width, true, Math.max(window, options.reach / 2 ** level));
    for (let pixel = 0; pixel < canvas.field.length; pixel++) {
      const from = usable[random.below(usable.length)];
      for (let c = 0; c < 3; c++) canvas.planes[c][pixel] = planes[c][from];
    }
    let pixel = 0;
    const describe = (taps: Taps, offsets = causal): void => {
      canvas.visit(pixel, offsets, true);
      const x = (pixel % size.width) >> 1;
      const y = Math.floor(pixel / size.width) >> 1;
      for (let c = 0; c < 3; c++) {
        canvas.addTaps(taps, c);
        if (!parent) continue;
        const { width, height } = parent.size;
        for (const { dx, dy, weight } of PARENT)
          taps.addTap(
            3 + c,
            2 * dx,
            2 * dy,
            parent.planes[c][wrapped(y + dy, height) * width + wrapped(x + dx, width)],
            weight,
          );
      }
    };
    const picture = (): Bitmap => fromPlanes(canvas.planes, size);
    const inTree =
      options.search === 'tree' &&
      (yield* treeSearch(planes, source.width, usable, describe, random, { done, total, picture }));
    const uses = new Uint32Array(source.width * source.height);
    const fairUse = canvas.field.length / usable.length;
    const penalty = (options.evenness * USAGE_PENALTY * varianceOfBitmap(source) * causal.length) / fairUse;
    const exactly = (offsets: Offset[]): number => {
      describe(search, offsets);
      const { positions } = canvas.find(search, 0);
      const position = positions[random.below(positions.length)];
      if (++uses[position] > (fairUse * pixel) / canvas.field.length) search.addPenalty(position, penalty);
      return position;
    };
    for (; pixel < canvas.field.length; pixel++, done++) {
      if (pixel % PIXELS_PER_YIELD === 0) yield { done, total, picture };
      canvas.fill(inTree ? inTree(options.backtracks) : exactly(causal), planes);
    }
    // The first rows and columns were matched against noise across the border, so a second, non-causal pass redoes the
    // edges.
    const nearEdge = (place: number, side: number, axis: 'x' | 'y'): boolean =>
      tilesAlong(options.tile, axis) && (place < window || place >= side - window);
    for (pixel = 0; options.tile && pixel < canvas.field.length; pixel++) {
      if (!nearEdge(pixel % size.width, size.width, 'x') && !nearEdge(Math.floor(pixel / size.width), size.height, 'y'))
        continue;
      yield { done, total, picture };
      canvas.fill(exactly(whole), planes);
    }
    coarser = canvas;
  }
  const { field } = coarser as PixelCanvas;
  const data = new Float32Array(field.length * 3).map((_, i) => exemplar.data[field[Math.floor(i / 3)] * 3 + (i % 3)]);
  return copyFrom(exemplar, { ...sizes[0], data }, field);
}
