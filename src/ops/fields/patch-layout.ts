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

export function* layOutPatches(
  sources: ReducedSource[],
  rules: (LatticeRule | undefined)[],
  options: LayoutOptions,
  random: Random,
  arena: Arena,
): Work<Layout> {
  const canvas = new PatchCanvas(sources, rules, options, random, arena);
  const { labels, choices } = canvas;
  const { width, height, tile } = options;
  const rows = bandsAlong('y', options);
  const columns = bandsAlong('x', options);
  const total = rows.length * columns.length;
  function* reporting(steps: Generator<void, void, void>): Work<void> {
    const progress = { done: Math.min(choices.length, total), total, picture: () => canvas.picture() };
    do yield progress;
    while (!steps.next().done);
  }
  function* laying(choice: Choice | undefined): Work<void> {
    if (choice) yield* reporting(canvas.lay(choice));
  }

  const top = tilesAlong(tile, 'y') ? random.below(height) : 0;
  for (const row of rows) {
    // Rows start at different places, so that the seams do not line up into columns.
    const left = tilesAlong(tile, 'x') ? random.below(width) : 0;
    for (const column of columns)
      yield* laying(
        canvas.choose(
          { ...row, start: wrapped(row.start + top, height) },
          { ...column, start: wrapped(column.start + left, width) },
        ),
      );
  }
  // Barred pixels leave holes.
  for (let empty = 0; (empty = labels.indexOf(-1, empty)) >= 0;) yield* laying(canvas.chooseToFill(empty));
  yield* reporting(coverSeams(canvas));
  return { picture: canvas.picture(), labels, choices };
}
