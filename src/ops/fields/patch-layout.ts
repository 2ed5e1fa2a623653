// Covers a reduced result with large patches, joined by graph cuts, and then lays more over the worst seams.
import { InputError } from '../errors.ts';
import type { Point } from '../geometry/homography.ts';
import type { Bitmap, Size } from '../image/bitmap.ts';
import type { Arena } from '../kernels/arena.ts';
import { Atlas } from '../patches/atlas.ts';
import { SeamLedger } from '../patches/graph-cut.ts';
import { Patchwork, STAYS } from '../patches/patchwork.ts';
import { layOutBands } from '../patches/quilt-layout.ts';
import { type Progress, type Work, wrapped } from '../patches/work.ts';
import type { Random } from '../random.ts';
import type { Window } from '../tensor/resample.ts';
import { tilesAlong, type Tiling } from '../values.ts';
import { type Choice, type LatticeRule, PatchChooser, type Request } from './patch-choice.ts';
import type { ReducedSource } from './reduced-source.ts';

export interface LayoutOptions extends Size {
  patch: Size;
  tile: Tiling;
  /** The area laid over seams, as a share of the result's. */
  refinement: number;
}

export interface Layout {
  picture: Bitmap;
  /** For each pixel, its index into `choices`. */
  labels: Int32Array;
  choices: Choice[];
}

const OVERLAP = 0.3;
/** How many earlier patches a new one is kept from repeating. */
const NEAR_PATCHES = 24;
/** A patch over a seam has this share of the others' side, and is matched within this share of its own from its edge. */
const REFINING_SIDE = 1;
const REFINING_RIM = 0.25;

class Canvas {
  readonly work: Patchwork;
  readonly labels: Int32Array;
  readonly choices: Choice[] = [];

  constructor(
    private readonly sources: ReducedSource[],
    private readonly chooser: PatchChooser,
    private readonly options: LayoutOptions,
    arena: Arena,
  ) {
    const { width, height, tile } = options;
    const pages = sources.map(({ width, height, data }) => ({ width, height, data, orientation: 0 }));
    this.work = new Patchwork(new Atlas(pages, arena), { width, height }, tile, 'gradient');
    this.labels = new Int32Array(width * height).fill(-1);
  }

  /** The best patch for what a window shows within `rim` of its edge. */
  choose(window: Window, rim = Infinity, needed?: Point): Choice | undefined {
    const shown = this.work.read(window);
    const weights = new Float32Array(shown.sources.length);
    for (let y = 0, i = 0; y < window.height; y++)
      for (let x = 0; x < window.width; x++, i++)
        weights[i] = shown.sources[i] >= 0 && Math.min(x, y, window.width - 1 - x, window.height - 1 - y) < rim ? 1 : 0;
    return this.chooser.choose({ window, shown, weights, near: this.nearTo(window), needed });
  }

  /** With `improving`, the patch stays only if it makes the seams cheaper. */
  *lay(choice: Choice, improving: boolean): Generator<void, void, void> {
    const [{ window, source, x, y }, { work, labels }] = [choice, this];
    const [{ atlas, field }, { barred, width }] = [work, this.sources[source]];
    const corner = atlas.pages[source].first + y * atlas.stride + x;
    const pixels = work.pixelsOf(window);
    const [earlier, ties] = [new Int32Array(pixels.length), new Int8Array(pixels.length)];
    for (let v = 0, i = 0; v < window.height; v++) {
      for (let u = 0; u < window.width; u++, i++) {
        earlier[i] = pixels[i] < 0 ? -1 : field[pixels[i]];
        if (barred[(y + v) * width + x + u]) ties[i] = STAYS;
      }
    }
    const touched = { left: window.left - 1, top: window.top - 1, width: window.width + 1, height: window.height + 1 };
    const before = improving ? work.seamCost(touched) : Infinity;
    yield* work.place(window, corner, ties);
    const undone = improving && work.seamCost(touched) >= before;
    const label = this.choices.length;
    let taken = 0;
    for (let i = 0; i < pixels.length; i++) {
      if (pixels[i] < 0 || field[pixels[i]] === earlier[i]) continue;
      // A barred pixel stays as it was, even if that is empty.
      if (undone || ties[i]) field[pixels[i]] = earlier[i];
      else [labels[pixels[i]], taken] = [label, taken + 1];
    }
    if (taken === 0) return;
    this.choices.push(choice);
    this.chooser.record(choice, (u, v) => labels[pixels[v * window.width + u]] === label);
  }

  /** The nearest patches, moved round the torus to their place nearest to the window. */
  private nearTo(window: Window): Request['near'] {
    const { width, height, tile, patch } = this.options;
    const toward = (gap: number, side: number, axis: 'x' | 'y'): number =>
      tilesAlong(tile, axis) ? Math.round(gap / side) * side : 0;
    return this.choices
      .map((choice) => {
        const gapX = window.left + window.width / 2 - choice.window.left - choice.window.width / 2;
        const gapY = window.top + window.height / 2 - choice.window.top - choice.window.height / 2;
        const [shiftX, shiftY] = [toward(gapX, width, 'x'), toward(gapY, height, 'y')];
        const moved = { ...choice.window, left: choice.window.left + shiftX, top: choice.window.top + shiftY };
        const apart = ((gapX - shiftX) / patch.width) ** 2 + ((gapY - shiftY) / patch.height) ** 2;
        return { choice: { ...choice, window: moved }, weight: 1 / (1 + apart / 4) };
      })
      .sort((a, b) => b.weight - a.weight)
      .slice(0, NEAR_PATCHES);
  }
}

export function* layOutPatches(
  sources: ReducedSource[],
  rules: (LatticeRule | undefined)[],
  options: LayoutOptions,
  random: Random,
  arena: Arena,
): Work<Layout> {
  const { width, height, patch, tile, refinement } = options;
  const canvas = new Canvas(sources, new PatchChooser(sources, rules, random, arena), options, arena);
  const { work, labels, choices } = canvas;
  const picture = (): Bitmap => work.atlas.paint(work.field, options);
  const total = Math.round(100 * (1 + refinement));
  function* laying(done: number, choice: Choice | undefined, improving = false): Work<void> {
    if (!choice) return;
    const [progress, cut] = [
      { done: Math.floor(100 * done), total, picture } satisfies Progress,
      canvas.lay(choice, improving),
    ];
    do yield progress;
    while (!cut.next().done);
  }

  const [rows, columns] = (['height', 'width'] as const).map((side, i) =>
    layOutBands(
      options[side],
      patch[side],
      Math.max(1, Math.round(OVERLAP * patch[side])),
      tilesAlong(tile, i ? 'x' : 'y'),
    ),
  );
  for (const [j, row] of rows.entries()) {
    // Rows start at different places, so that the seams do not line up into columns.
    const stagger = tilesAlong(tile, 'x') ? random.below(width) : 0;
    for (const [i, column] of columns.entries()) {
      const window = {
        left: wrapped(column.start + stagger, width),
        top: row.start,
        width: column.length,
        height: row.length,
      };
      yield* laying((j + i / columns.length) / rows.length, canvas.choose(window));
    }
  }

  // Barred pixels leave holes. Each gets a patch that may fill at least its first pixel.
  for (let empty = 0; (empty = labels.indexOf(-1, empty)) >= 0;) {
    const [x, y] = [empty % width, Math.floor(empty / width)];
    let choice: Choice | undefined;
    for (let share = 0.6; !choice; share /= 2) {
      const [wide, tall] = [patch.width, patch.height].map((side) => Math.ceil(share * side));
      const needed: Point = [wide >> 1, Math.floor(tall / 3)];
      choice = canvas.choose({ left: x - needed[0], top: y - needed[1], width: wide, height: tall }, Infinity, needed);
      if (!choice && wide * tall === 1) throw new InputError('Nothing is left to copy from. Avoid less of the photo.');
    }
    yield* laying(1, choice);
  }

  const ledger = new SeamLedger(work);
  const [wide, tall] = [patch.width, patch.height].map((side) => Math.ceil(REFINING_SIDE * side));
  const rounds = Math.round((refinement * width * height) / (wide * tall));
  for (let round = 0; round < rounds; round++) {
    const cell = ledger.takeWorst();
    const [x, y] = [cell.left + random.below(cell.width), cell.top + random.below(cell.height)];
    const window = { left: x - (wide >> 1), top: y - (tall >> 1), width: wide, height: tall };
    yield* laying(1 + (refinement * round) / rounds, canvas.choose(window, Math.min(wide, tall) * REFINING_RIM), true);
    ledger.update(window);
  }
  return { picture: picture(), labels, choices };
}
