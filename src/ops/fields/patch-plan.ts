// How large patches are, and how far they overlap. All is in reduced pixels.
import type { Size } from '../image/bitmap.ts';
import { SummedArea } from '../patches/summed-area.ts';
import type { ReducedSource } from './reduced-source.ts';

export interface PatchPlan {
  patch: Size;
  /** What a patch may grow to, so that a whole number of them cover the result. */
  largest: Size;
  overlap: Size;
}

export interface PlanOptions {
  canvas: Size;
  /** The side of a square with the area of the lattice's cell, or 0. */
  cell: number;
  element: Size;
  variety: number;
}

/** Patches are these shares of the photo's side, at no variety and at full variety. */
const LARGEST_PATCH = 0.85;
const SMALLEST_PATCH = 0.2;
const GROWTH = 1.15;
/** A cut needs room to go round an element. The overlap is this many, between two shares of the patch. */
const OVERLAP_ELEMENTS = 1.25;
const LEAST_OVERLAP = 0.14;
const MOST_OVERLAP = 0.3;
/** Patches shrink until a quarter of their places have less than this share barred, though by half at most. */
const FEW_BARRED = 0.08;

function bySide(valueOf: (side: keyof Size) => number): Size {
  return { width: valueOf('width'), height: valueOf('height') };
}

/** A patch holds a few elements, leaves room to move by a cell, and on a torus must not meet itself. */
function sizeAt(share: number, sources: Size[], { canvas, cell, element }: PlanOptions): Size {
  const shortest = Math.min(...sources.flatMap(({ width, height }) => [width, height]));
  return bySide((side) => {
    const room = Math.min(1.5 * shortest, ...sources.map((source) => source[side]));
    const wanted = Math.max(share * room, Math.min(2.5 * element[side], 0.4 * room));
    const free = Math.max(0.3 * room, room - 1.1 * cell);
    return Math.max(2, Math.floor(Math.min(wanted, free, 0.75 * canvas[side])));
  });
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
  const patch = sizeAt(share, sources, options);
  const overlap = bySide((side) => {
    const wanted = Math.max(LEAST_OVERLAP * patch[side], OVERLAP_ELEMENTS * options.element[side]);
    return Math.max(1, Math.round(Math.min(MOST_OVERLAP * patch[side], wanted)));
  });
  return { patch, largest: sizeAt(Math.min(0.88, GROWTH * share), sources, options), overlap };
}
