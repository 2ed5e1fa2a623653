// How large patches are, and how far they overlap. All is in reduced pixels.
import { cross } from '../geometry/vectors.ts';
import type { Size } from '../image/bitmap.ts';
import { SummedArea } from '../patches/summed-area.ts';
import type { LatticeRule } from './patch-choice.ts';
import type { ReducedSource } from './reduced-source.ts';

export interface PatchPlan {
  patch: Size;
  /** What a patch may grow to, so that a whole number of them cover the result. */
  largest: Size;
  overlap: Size;
}

export interface PlanOptions {
  canvas: Size;
  rule?: LatticeRule;
  element: Size;
  variety: number;
}

/** Patches are these shares of the photo's side, at no variety and at full variety. */
const LARGEST_PATCH = 0.85;
const SMALLEST_PATCH = 0.2;
const GROWTH = 1.15;
/** A cut needs room to go round an element. The overlap is this many, between two shares of the patch. */
const OVERLAP_ELEMENTS = 1.25;
const LEAST_OVERLAP = 0.1;
const MOST_OVERLAP = 0.13;
/** To leave room for a lattice's moves, patches shrink in steps of this factor, by two thirds at most. */
const SHRINK = 0.97;
const MOST_SHRINKS = 36;
/** Patches shrink until a quarter of their places have less than this share barred, though by half at most. */
const FEW_BARRED = 0.2;

function bySide(valueOf: (side: keyof Size) => number): Size {
  return { width: valueOf('width'), height: valueOf('height') };
}

function smallestSides(sources: Size[]): Size {
  return bySide((side) => Math.min(...sources.map((source) => source[side])));
}

/** A patch holds a few elements, and on a torus must not meet itself. */
function sizeAt(share: number, sources: ReducedSource[], { canvas, element }: PlanOptions): Size {
  const sides = smallestSides(
    sources.map((source) => (source.period ? { width: source.period[0], height: source.period[1] } : source)),
  );
  return bySide((side) => {
    const room = Math.min(sides[side], 1.5 * Math.min(sides.width, sides.height));
    const wanted = Math.max(share * room, Math.min(2.5 * element[side], 0.4 * room));
    return Math.max(2, Math.floor(Math.min(wanted, 0.75 * canvas[side])));
  });
}

/** Whether a rectangle holds a point of the lattice wherever it lies. */
function holdsLatticePoint({ basis: [a, b], rows }: LatticeRule, width: number, height: number): boolean {
  if (rows) return width * Math.abs(a[1]) + height * Math.abs(a[0]) >= Math.abs(cross(a, b));
  for (let offset = 0; offset < 64; offset++) {
    let holds = false;
    for (let point = 0; point < 36 && !holds; point++) {
      const i = (point % 6) - 3 + (offset % 8) / 8;
      const j = Math.floor(point / 6) - 3 + (offset >> 3) / 8;
      holds = 2 * Math.abs(i * a[0] + j * b[0]) <= width && 2 * Math.abs(i * a[1] + j * b[1]) <= height;
    }
    if (!holds) return false;
  }
  return true;
}

/** The largest patch up to `wanted` that some lattice vector moves into the source, from any place in the result. */
function movableSize(wanted: Size, sides: Size, rule: LatticeRule): Size {
  const shrunk = (across: number, down: number): Size => ({
    width: Math.max(2, Math.floor(wanted.width * SHRINK ** across)),
    height: Math.max(2, Math.floor(wanted.height * SHRINK ** down)),
  });
  for (let steps = 0; steps < 2 * MOST_SHRINKS; steps++) {
    for (let across = Math.max(0, steps - MOST_SHRINKS); across <= Math.min(steps, MOST_SHRINKS); across++) {
      const size = shrunk(across, steps - across);
      // The search leaves out the outermost places.
      if (holdsLatticePoint(rule, sides.width - size.width - 3, sides.height - size.height - 3)) return size;
    }
  }
  return shrunk(MOST_SHRINKS, MOST_SHRINKS);
}

function hasClearPlaces(barred: SummedArea, source: Size, { width, height }: Size): boolean {
  let clear = 0;
  for (let i = 0; i < 64; i++) {
    const [left, top] = [((i % 8) * (source.width - width)) / 7, ((i >> 3) * (source.height - height)) / 7].map(
      Math.round,
    );
    if (barred.sum(left, top, width, height) < FEW_BARRED * width * height) clear++;
  }
  return clear >= 16;
}

export function planPatches(sources: ReducedSource[], options: PlanOptions): PatchPlan {
  const asked = LARGEST_PATCH * (SMALLEST_PATCH / LARGEST_PATCH) ** options.variety;
  const barred = sources.map(({ barred, width, height }) => new SummedArea(barred, width, height));
  let share = asked;
  while (
    share > asked / 2 &&
    !sources.some((source, i) => hasClearPlaces(barred[i], source, sizeAt(share, sources, options)))
  )
    share *= 0.9;
  const [wanted, grown] = [share, Math.min(0.88, GROWTH * share)].map((part) => sizeAt(part, sources, options));
  const largest = options.rule ? movableSize(grown, smallestSides(sources), options.rule) : grown;
  const patch = bySide((side) => Math.min(wanted[side], largest[side]));
  const overlap = bySide((side) => {
    const needed = Math.max(LEAST_OVERLAP * patch[side], OVERLAP_ELEMENTS * options.element[side]);
    return Math.max(1, Math.round(Math.min(MOST_OVERLAP * patch[side], needed)));
  });
  return { patch, largest, overlap };
}
