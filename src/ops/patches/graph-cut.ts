import type { Bitmap, Size } from '../image/bitmap.ts';
import { dilate, type Marks, resizeMarks } from '../image/marks.ts';
import type { Arena } from '../kernels/arena.ts';
import type { Random } from '../random.ts';
import type { Window } from '../tensor/resample.ts';
import type { Tiling } from '../values.ts';
import { Atlas, type Blending, MARGIN, oriented } from './atlas.ts';
import { ClearPlaces } from './clear-places.ts';
import { Patchwork, type SeamCost } from './patchwork.ts';
import { type Placement, Placer } from './placement.ts';
import { layOutGrid } from './quilt-layout.ts';
import { type Copy, pixelAt, type Progress, assertMinimumSide, type Work } from './work.ts';

export interface GraphCutOptions extends Size {
  placement: 'sub-patch' | 'whole-patch' | 'random';
  patch: number;
  randomness: number;
  evenness: number;
  /** The area laid over seams, in per cent of the output's. */
  refinement: number;
  cost: SeamCost;
  mirror: boolean;
  rotate: boolean;
  blending: Blending;
  tile: Tiling;
  /** Pixels of the exemplar that no patch may cover. */
  avoid?: Marks;
}

const OVERLAP = 1 / 3;
const MIN_SIDE = 8;
const MIN_PATCH = 4;
/** Seam costs are kept by cells of this side. */
const CELL = 16;

/** The side of a sub-patch: smaller than asked for where the exemplar would leave too little choice. */
export function fittingPatch(wanted: number, sources: Size[]): number {
  return Math.min(wanted, ...sources.flatMap(({ width, height }) => [width >> 1, height >> 1]));
}

/** Blending reads a little past a patch, and so did the filter that made a scaled page. */
function validPositionsOf(scales: Size[], orientations: number[], { avoid, blending }: GraphCutOptions): ClearPlaces[] {
  if (!avoid) return [];
  return scales.flatMap((scale, i) => {
    const marks = dilate(resizeMarks(avoid, scale), blending !== 'none' || i > 0 ? MARGIN : 0);
    return orientations.map((orientation) => new ClearPlaces(oriented(marks, orientation)));
  });
}

/**
 * Picks the cell with the costliest seams. Its priority decays at each pick, so one that cannot improve is not picked
 * forever.
 */
export class SeamQueue {
  private readonly columns: number;
  private readonly costs: Float64Array;
  private readonly priorities: Float64Array;

  constructor(private readonly work: Patchwork) {
    this.columns = Math.ceil(work.size.width / CELL);
    this.costs = new Float64Array(this.columns * Math.ceil(work.size.height / CELL)).map((_, cell) =>
      work.seamCost(this.windowOf(cell)),
    );
    this.priorities = this.costs.map(() => 1);
  }

  takeWorst(): Window {
    const { costs, priorities } = this;
    let worst = 0;
    for (let cell = 1; cell < costs.length; cell++)
      if (costs[cell] * priorities[cell] > costs[worst] * priorities[worst]) worst = cell;
    priorities[worst] *= 0.7;
    return this.windowOf(worst);
  }

  update({ left, top, width, height }: Window): void {
    const { size, tile } = this.work;
    const cells = new Set<number>();
    for (let y = -1; y < height; y++) {
      for (let x = -1; x < width; x++) {
        const pixel = pixelAt(size, left + x, top + y, tile);
        const column = pixel % size.width;
        const row = Math.floor(pixel / size.width);
        if (pixel >= 0 && (x <= 0 || column % CELL === 0) && (y <= 0 || row % CELL === 0))
          cells.add(Math.floor(row / CELL) * this.columns + Math.floor(column / CELL));
      }
    }
    for (const cell of cells) this.costs[cell] = this.work.seamCost(this.windowOf(cell));
  }

  private windowOf(cell: number): Window {
    const left = (cell % this.columns) * CELL;
    const top = Math.floor(cell / this.columns) * CELL;
    return {
      left,
      top,
      width: Math.min(CELL, this.work.size.width - left),
      height: Math.min(CELL, this.work.size.height - top),
    };
  }
}

/**
 * `scales` are the exemplar and any scaled copies of it. `observe` is shown the output after each stage of refinement.
 * `clearSide` is the side of the largest patch that fits between what is to be avoided.
 */
export function* graphCut(
  scales: Bitmap[],
  options: GraphCutOptions,
  random: Random,
  arena: Arena,
  observe?: (work: Patchwork) => void,
): Work<Copy & { clearSide: number }> {
  const { width, height, tile, mirror, rotate, placement } = options;
  for (const scale of scales) assertMinimumSide('Graph cut needs an exemplar', scale, MIN_SIDE);
  assertMinimumSide('Graph cut needs a result', options, MIN_SIDE);
  const orientations =
    mirror && rotate ? [0, 1, 2, 3, 4, 5, 6, 7] : mirror ? [0, 1, 2, 3] : rotate ? [0, 3, 5, 6] : [0];
  const atlas = new Atlas(
    scales.flatMap((scale) => orientations.map((orientation) => ({ ...oriented(scale, orientation), orientation }))),
    arena,
  );
  const work = new Patchwork(atlas, { width, height }, tile, options.cost);
  const places = validPositionsOf(scales, orientations, options);
  const clearSide = Math.min(
    ...places
      .filter((_, page) => page % orientations.length === 0)
      .map((clear) => clear.fittingSide(Math.min(scales[0].width, scales[0].height), MIN_PATCH)),
  );
  const placer = new Placer(work, { ...options, places, clearSide }, random, arena);
  const patch = Math.min(fittingPatch(options.patch, scales), clearSide, Math.floor(Math.min(width, height) * 0.75));
  const { field } = work;
  const picture = (): Bitmap => atlas.paint(field, options);
  const total = Math.round(100 + options.refinement);
  function* reporting(done: number, cut: Generator<void, void, void>): Work<void> {
    const progress: Progress = { done: Math.floor(done), total, picture };
    do yield progress;
    while (!cut.next().done);
  }

  const [rows, columns] = layOutGrid(options, patch, Math.max(1, Math.round(patch * OVERLAP)), tile);
  const windows = rows.flatMap((row) =>
    columns.map((column) => ({ left: column.start, top: row.start, width: column.length, height: row.length })),
  );
  let laid = 0;
  for (let empty = 0; (empty = field.indexOf(-1, empty)) >= 0; laid++) {
    const { window, corner }: Placement =
      placement === 'sub-patch'
        ? placer.matchWindow(windows[laid])
        : placer.coverPixel(empty % width, Math.floor(empty / width), placement === 'whole-patch');
    yield* reporting((100 * empty) / field.length, work.place(window, corner));
  }

  const seams = new SeamQueue(work);
  // A patch lowers the cost only if it covers more seam than it adds, so it must be larger than the first patches.
  const side = Math.floor(
    Math.min(2 * patch, clearSide, ...[options, ...scales].map((size) => 0.75 * Math.min(size.width, size.height))),
  );
  const rounds = Math.ceil(
    ((options.refinement / 100) * field.length) / (placement === 'sub-patch' ? side * side : field.length / laid),
  );
  for (let round = 0; round < rounds; round++) {
    observe?.(work);
    const cell = seams.takeWorst();
    const x = cell.left + random.below(cell.width);
    const y = cell.top + random.below(cell.height);
    const { window, corner } =
      placement === 'sub-patch'
        ? placer.matchWindow({ left: x - (side >> 1), top: y - (side >> 1), width: side, height: side }, side / 5)
        : placer.coverPixel(x, y, placement === 'whole-patch');
    yield* reporting(100 + (options.refinement * round) / rounds, work.improve(window, corner));
    seams.update(window);
  }
  return {
    picture: atlas.blend(field, options, tile, options.blending),
    field,
    stride: atlas.stride,
    pages: atlas.pages,
    clearSide,
  };
}
