// Synthesis for whole photos: patches are laid on reduced copies, and the result is a field for the full size.
import { InputError } from '../errors.ts';
import { affine, IDENTITY, invert, type Point, transform } from '../geometry/homography.ts';
import { combination, cross, distance, length } from '../geometry/vectors.ts';
import { type Bitmap, cropBitmap, type Size } from '../image/bitmap.ts';
import { zoomedSize } from '../image/tensors.ts';
import type { Arena } from '../kernels/arena.ts';
import { leastOf, PatchSearch, placesUpTo } from '../patches/patch-search.ts';
import { assertMinimumSide, type Work } from '../patches/work.ts';
import { basisOf, cellSize, DEFAULT_JITTER, type Lattice } from '../photo/pattern.ts';
import type { Random } from '../random.ts';
import type { Tiling } from '../values.ts';
import { type Field, type FieldSource, packPatches, type Patch } from './field.ts';
import type { Framed } from './frames.ts';
import type { Choice, LatticeRule } from './patch-choice.ts';
import { layOutPatches } from './patch-layout.ts';
import { planPatches } from './patch-plan.ts';
import { type Avoided, canWrap, distinctShare, type ReducedSource, reduceSource } from './reduced-source.ts';
import { regularize } from './regularize.ts';
import { encodeRuns } from './run-lengths.ts';

export interface Exemplar {
  picture: Framed;
  /** In the picture's pixels. */
  lattice?: Lattice;
  element?: Size;
  avoided?: Avoided;
  /** Its opposite edges continue each other, so patches may run over them. It is never bent onto its lattice. */
  tiles?: boolean;
}

export interface SynthesisOptions extends Size {
  /** From 0, for the largest patches, to 1. */
  variety: number;
  tile: Tiling;
}

export interface Synthesis {
  field: Field;
  /** The result at the reduced size. */
  picture: Bitmap;
  /** In the result's pixels: the patches' size, and the area that could be copied. */
  patch: Size;
  usableArea: number;
}

/** Photos are reduced to about this shorter side; or to at most twice that, where a fine lattice needs it. */
const REDUCED_SIDE = 136;
const LEAST_REDUCED_PERIOD = 6;
/** Where the reduced result would be larger than a square of this side, they are reduced further, down to the second. */
const REDUCED_RESULT_SIDE = 220;
const LEAST_REDUCED_SIDE = 80;
const LEAST_SIDE = 8;
/** A patch may lie this many times the elements' own jitter off the lattice. */
const JITTERS = 2;
/** In reduced pixels: how far mending may move a seam or a patch, and so how far patches keep from what is avoided. */
const MARGIN = 3;
/** Another photo's lattice is brought to the first's if their cells differ by less than this factor. */
const MOST_CELL_RATIO = 1.5;

/** The size at which a further photo has the cells of the first; none if its lattice is another. */
function matchedSize({ picture, lattice }: Exemplar, first: Exemplar): Size | undefined {
  if (!lattice || lattice.kind !== first.lattice?.kind) return undefined;
  const own = basisOf(lattice, picture);
  const wanted = basisOf(first.lattice, first.picture);
  const cell = cellSize(lattice, picture);
  const wantedCell = cellSize(first.lattice, first.picture);
  const x = wantedCell.width / cell.width;
  const y = wantedCell.height / cell.height;
  const toCells = invert(affine(...wanted));
  const onLattice = own.every(([u, v]) => {
    const place = transform(toCells, [u * x, v * y]);
    return distance(place, [Math.round(place[0]), Math.round(place[1])]) < 0.1;
  });
  const sameArea = Math.abs(Math.log(Math.abs((cross(...own) * x * y) / cross(...wanted)))) < 0.2;
  const near = Math.max(x, y, 1 / x, 1 / y) < MOST_CELL_RATIO;
  return onLattice && sameArea && near
    ? { width: Math.round(picture.width * x), height: Math.round(picture.height * y) }
    : undefined;
}

/** The translation that brings the middle of the first source onto its best match in another. */
function phaseBetween(first: ReducedSource, other: ReducedSource, arena: Arena): Point {
  const [width, height] = (['width', 'height'] as const).map((side) => Math.min(first[side], other[side]) >> 1);
  const left = (first.width - width) >> 1;
  const top = (first.height - height) >> 1;
  const shown = cropBitmap(first, { left, top, width, height });
  const grid = new PatchSearch(other, arena).errors(shown, new Float32Array(width * height).fill(1));
  const [best = 0] = placesUpTo(grid, leastOf(grid));
  return [(best % grid.stride) - left, Math.floor(best / grid.stride) - top];
}

function reductionFor(sources: Size[], result: Size, period: number): number {
  const shorter = ({ width, height }: Size): number => Math.min(width, height);
  const side = Math.min(...sources.map(shorter), 1.25 * shorter(result));
  const forResult = Math.sqrt(result.width * result.height) / REDUCED_RESULT_SIDE;
  const wanted = Math.max(side / REDUCED_SIDE, Math.min(forResult, side / LEAST_REDUCED_SIDE));
  const factor = Math.max(side / (2 * REDUCED_SIDE), Math.min(wanted, period / LEAST_REDUCED_PERIOD));
  return factor < 1.5 ? 1 : factor;
}

/** At full size. A translation that rounds to a lattice's is made exactly that. */
function patchOf(
  { window, source, x, y }: Choice,
  { origin }: ReducedSource,
  rule: LatticeRule | undefined,
  step: Point,
  result: Size,
): Patch {
  let shift: Point = [x - window.left, y - window.top];
  if (rule) {
    const [i, j] = transform(invert(affine(...rule.basis, rule.phase)), shift);
    const exact = combination(
      1,
      rule.phase,
      1,
      combination(rule.rows ? i : Math.round(i), rule.basis[0], Math.round(j), rule.basis[1]),
    );
    if (exact.every((value, axis) => Math.abs(value - shift[axis]) <= 0.5)) shift = exact;
  }
  // The patch starts half-way round from its middle, so that it can be read well past its window on either side.
  const left = Math.round((window.left + window.width / 2) * step[0] - result.width / 2);
  const top = Math.round((window.top + window.height / 2) * step[1] - result.height / 2);
  const [sourceLeft, sourceTop] = [left, top].map(
    (start, axis) => start + origin[axis] + Math.round(shift[axis] * step[axis]),
  );
  return { source, left, top, sourceLeft, sourceTop };
}

export function* synthesizeField(
  exemplars: Exemplar[],
  options: SynthesisOptions,
  random: Random,
  arena: Arena,
): Work<Synthesis> {
  const { width, height, tile } = options;
  const [first] = exemplars;
  assertMinimumSide('Synthesis needs a result', options, LEAST_SIDE);
  for (const { picture } of exemplars)
    assertMinimumSide('Synthesis needs a photo, after scaling,', picture, LEAST_SIDE);
  const matched = exemplars.map((exemplar) => (exemplar === first ? first.picture : matchedSize(exemplar, first)));
  const regular = exemplars.map(({ picture, lattice, tiles }) =>
    regularize(picture, tiles ? undefined : lattice, arena),
  );
  const sources = exemplars.map(({ picture }, photo): FieldSource => {
    const { size, displacement } = regular[photo];
    const whole = matched[photo] ?? picture;
    return {
      width: Math.round((size.width * whole.width) / picture.width),
      height: Math.round((size.height * whole.height) / picture.height),
      photo,
      warp: picture.warp ?? IDENTITY,
      orientation: 0,
      ...(displacement && { displacement }),
    };
  });
  const { lattice } = first;
  const basis = lattice && basisOf(lattice, first.picture);
  const period = basis ? Math.min(...basis.map(length)) : Infinity;

  const factor = reductionFor(sources, options, period);
  const canvas = { width: Math.round(width / factor), height: Math.round(height / factor) };
  const step: Point = [width / canvas.width, height / canvas.height];
  for (const [i, source] of sources.entries()) if (exemplars[i].tiles && canWrap(source, step)) source.wraps = true;
  const reduced = exemplars.map(({ avoided }, i) =>
    reduceSource(regular[i].picture, sources[i], step, avoided, factor > 1 ? MARGIN : 1, arena),
  );
  const usable = reduced.reduce(
    (sum, source) => sum + distinctShare(source) * source.barred.reduce((count, bar) => count + 1 - bar, 0),
    0,
  );
  if (usable < LEAST_SIDE ** 2 / 2)
    throw new InputError('Too little of the photo is left to copy from. Avoid less of it.');

  const rules = reduced.map((source, i): LatticeRule | undefined => {
    if (!lattice || !basis || !matched[i]) return undefined;
    const [a, b] = basis.map(([x, y]): Point => [x / step[0], y / step[1]]);
    const jitter = sources[i].displacement ? DEFAULT_JITTER * period : lattice.jitter;
    const tolerance = Math.max(0.75, Math.min(JITTERS * jitter, 0.35 * period) / step[0]);
    return {
      basis: [a, b],
      rows: lattice.kind === 'rows',
      phase: i > 0 ? phaseBetween(reduced[0], source, arena) : [0, 0],
      tolerance,
    };
  });
  const element = zoomedSize(first.element ?? { width: 0, height: 0 }, 1 / factor);
  const plan = planPatches(reduced, { canvas, rule: rules[0], element, variety: options.variety });
  const layout = yield* layOutPatches(reduced, rules, { ...canvas, ...plan, tile }, random, arena);
  const patches = layout.choices.map((choice) =>
    patchOf(choice, reduced[choice.source], rules[choice.source], step, options),
  );
  const labels = encodeRuns(canvas, (y) => layout.labels.subarray(y * canvas.width, (y + 1) * canvas.width));
  return {
    field: { width, height, tiles: tile, sources, patches: packPatches(patches), labels },
    picture: layout.picture,
    patch: { width: Math.round(plan.patch.width * step[0]), height: Math.round(plan.patch.height * step[1]) },
    usableArea: usable * step[0] * step[1],
  };
}
