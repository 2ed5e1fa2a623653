// Replaces the seams of any copy by cheaper ones, as graph cut refines its own (Kwatra and others, 2003).
import { BEST, type Choice, COLOUR_COST } from '../copying/method.ts';
import { dilate, type Marks } from '../image/marks.ts';
import type { Arena } from '../kernels/arena.ts';
import type { Random } from '../random.ts';
import type { Window } from '../tensor/resample.ts';
import { ClearPlaces } from './clear-places.ts';
import { cornersUnder, type Patchwork, STAYS } from './patchwork.ts';
import { Placer } from './placement.ts';
import { SeamQueue } from './seam-queue.ts';
import { pageAt, type Work } from './work.ts';

export interface RefinementOptions {
  /** The side of a patch, as a fraction of the shorter side of the result or the source. */
  patch: number;
  /** The area laid over seams, in per cent of the area that may change. */
  refinement: number;
  /** The pixels of the result that may change, if not all. */
  free?: Marks;
  /** For each page, the pixels that no patch may cover. */
  avoid?: Marks[];
}

/** Where a window's top left pixel lies on a page. It may be outside it. */
interface Translation {
  page: number;
  left: number;
  top: number;
}

const MIN_PATCH = 4;
const COST = { ...COLOUR_COST, evenness: 0.3 };
const CHOICE: Choice = { ...BEST, rule: 'temperature', temperature: 0.02 };
/** How many of the largest patches already in a window are tried over all of it. */
const EXTENDED_PATCHES = 2;
/** Magnifying a field moves a patch and its seams by up to this many of the pixels that they were found on. */
const AVOID_MARGIN = 3;

function translationOf({ atlas: { pages, stride } }: Patchwork, index: number, x = 0, y = 0): Translation {
  const page = pageAt(pages, index);
  const at = index - pages[page].first;
  return { page, left: (at % stride) - x, top: Math.floor(at / stride) - y };
}

/** The patches that show in a window, the largest first. */
function patchesIn(work: Patchwork, window: Window): Translation[] {
  const found = new Map<number, { translation: Translation; area: number }>();
  work.pixelsOf(window).forEach((pixel, i) => {
    if (pixel < 0) return;
    const x = i % window.width;
    const y = Math.floor(i / window.width);
    const index = work.field[pixel];
    const corner = index - y * work.atlas.stride - x;
    const patch = found.get(corner) ?? { translation: translationOf(work, index, x, y), area: 0 };
    if (patch.area++ === 0) found.set(corner, patch);
  });
  return [...found.values()].sort((a, b) => b.area - a.area).map(({ translation }) => translation);
}

/** Lays a patch wherever the result may change and the patch has a pixel that may be copied. */
function tryPatch(
  work: Patchwork,
  window: Window,
  { page, left, top }: Translation,
  { free, avoid }: Pick<RefinementOptions, 'free' | 'avoid'>,
): Generator<void, void, void> {
  const { first, width, height } = work.atlas.pages[page];
  const pixels = work.pixelsOf(window);
  const corner = first + top * work.atlas.stride + left;
  const constraints = new Int8Array(pixels.length).fill(STAYS);
  for (let v = Math.max(0, top); v < Math.min(height, top + window.height); v++) {
    for (let u = Math.max(0, left); u < Math.min(width, left + window.width); u++) {
      const i = (v - top) * window.width + u - left;
      if (pixels[i] < 0 || free?.data[pixels[i]] === 0 || avoid?.[page].data[v * width + u]) continue;
      if (work.field[pixels[i]] !== first + v * work.atlas.stride + u) constraints[i] = 0;
    }
  }
  return work.improve(window, corner, constraints);
}

/**
 * `work` must have no empty pixel. Each round takes a window around a costly seam, and tries a new patch and existing
 * ones.
 */
export function* refineSeams(work: Patchwork, options: RefinementOptions, random: Random, arena: Arena): Work<void> {
  const { free } = options;
  const avoid = options.avoid?.map((marks) => dilate(marks, AVOID_MARGIN));
  const places = avoid?.map((marks) => new ClearPlaces(marks));
  const shortest = Math.min(...[work.size, ...work.atlas.pages].flatMap(({ width, height }) => [width, height]));
  const wanted = Math.max(MIN_PATCH, Math.round(options.patch * shortest));
  const side = Math.min(wanted, ...(places ?? []).map((clear) => clear.fittingSide(wanted, MIN_PATCH)));
  const area = free ? free.data.reduce((sum, marked) => sum + marked, 0) : work.field.length;
  const total = Math.ceil(((options.refinement / 100) * area) / side ** 2);
  function* reporting(done: number, cut: Generator<void, void, void>): Work<void> {
    do yield { done, total };
    while (!cut.next().done);
  }
  const { width, height } = work.size;
  const [page] = work.atlas.pages;
  if (free && page.width === width && page.height === height) {
    // For a picture edited in place, first try restoring the original. The window must not overlap itself on a torus.
    const inner = { left: 1, top: 1, width: width - 2, height: height - 2 };
    yield* reporting(0, tryPatch(work, inner, { page: 0, left: 1, top: 1 }, { free, avoid }));
  }
  const placer = new Placer(work, { cost: COST, choice: CHOICE, places }, random, arena);
  const seams = new SeamQueue(work);
  for (let done = 0; done < total; done++) {
    const cell = seams.takeWorst();
    const x = cell.left + random.below(cell.width);
    const y = cell.top + random.below(cell.height);
    const window = { left: x - (side >> 1), top: y - (side >> 1), width: side, height: side };
    const shown = work.read(window);
    const weights = new Float32Array(shown.sources).map((source) => Number(source >= 0));
    const search = placer.forWindow({ window, shown, weights, barred: cornersUnder(shown, work.atlas.stride) });
    const position = search.draw();
    search.use(position);
    const fresh = translationOf(work, search.placementAt(position).corner);
    for (const patch of [fresh, ...patchesIn(work, window).slice(0, EXTENDED_PATCHES)])
      yield* reporting(done, tryPatch(work, window, patch, { free, avoid }));
    seams.update(window);
  }
}
