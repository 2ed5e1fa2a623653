// Covers a reduced result with large patches, row by row, joined by graph cuts.
import type { Bitmap } from '../image/bitmap.ts';
import type { Arena } from '../kernels/arena.ts';
import { type Band, layOutBands } from '../patches/quilt-layout.ts';
import { type Work, wrapped } from '../patches/work.ts';
import type { Random } from '../random.ts';
import { tilesAlong } from '../values.ts';
import { coverSeams } from './cover-seams.ts';
import { type LayoutOptions, PatchCanvas } from './patch-canvas.ts';
import type { Choice, LatticeRule } from './patch-choice.ts';
import type { ReducedSource } from './reduced-source.ts';

export interface Layout {
  picture: Bitmap;
  /** For each pixel, its index into `choices`. */
  labels: Int32Array;
  choices: Choice[];
}

/**
 * With few patches, the first ones decide how well the last can fit. So the layout is restarted, up to this many
 * patches in all, and the one with the least visible seams is kept.
 */
const RESTART_PATCHES = 12;
const MOST_RESTARTS = 3;

/** Evenly spaced, and as near to the patch's size as the largest allows. */
function bandsAlong(axis: 'x' | 'y', options: LayoutOptions): Band[] {
  const side = axis === 'x' ? 'width' : 'height';
  const size = options[side];
  const patch = options.patch[side];
  const overlap = options.overlap[side];
  const wraps = tilesAlong(options.tile, axis);
  const span = wraps ? size : size - overlap;
  const even = Math.ceil(span / Math.max(1, Math.round(span / (patch - overlap)))) + overlap;
  return layOutBands(size, Math.min(even, options.largest[side]), overlap, wraps);
}

/** Lays patches until the canvas is full. */
function* fill(canvas: PatchCanvas, rows: Band[], columns: Band[], random: Random): Generator<void, void, void> {
  const { width, height, tile } = canvas.options;
  const top = tilesAlong(tile, 'y') ? random.below(height) : 0;
  for (const row of rows) {
    // Rows start at different places, so that the seams do not line up into columns.
    const left = tilesAlong(tile, 'x') ? random.below(width) : 0;
    for (const column of columns) {
      const choice = canvas.choose(
        { ...row, start: wrapped(row.start + top, height) },
        { ...column, start: wrapped(column.start + left, width) },
      );
      if (choice) yield* canvas.lay(choice);
      yield;
    }
  }
  // Barred pixels leave holes.
  for (let empty = 0; (empty = canvas.labels.indexOf(-1, empty)) >= 0;) yield* canvas.lay(canvas.chooseToFill(empty));
}

export function* layOutPatches(
  sources: ReducedSource[],
  rules: (LatticeRule | undefined)[],
  options: LayoutOptions,
  random: Random,
  arena: Arena,
): Work<Layout> {
  const rows = bandsAlong('y', options);
  const columns = bandsAlong('x', options);
  const patches = rows.length * columns.length;
  const restarts = Math.max(1, Math.min(MOST_RESTARTS, Math.floor(RESTART_PATCHES / patches)));
  function* reporting(canvas: PatchCanvas, restart: number, steps: Generator<void, void, void>): Work<void> {
    const total = restarts * patches;
    do
      yield {
        done: Math.min(restart * patches + canvas.choices.length, total),
        total,
        picture: () => canvas.picture(),
      };
    while (!steps.next().done);
  }

  const layouts: { canvas: PatchCanvas; visibility: number }[] = [];
  for (let restart = 0; restart < restarts; restart++) {
    const canvas = new PatchCanvas(sources, rules, options, random, arena);
    yield* reporting(canvas, restart, fill(canvas, rows, columns, random));
    layouts.push({ canvas, visibility: canvas.visibilityIn({ left: 0, top: 0, ...options }) });
  }
  const [{ canvas }] = layouts.sort((a, b) => a.visibility - b.visibility);
  yield* reporting(canvas, restarts, coverSeams(canvas));
  return { picture: canvas.picture(), labels: canvas.labels, choices: canvas.choices };
}
