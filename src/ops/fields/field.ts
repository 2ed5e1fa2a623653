// A field says where each pixel of a result comes from. It is a map of labels, each of which names a patch: a source
// picture and a translation. Positions are whole pixels, so reading a picture through a field copies it exactly.
import type { Displacement } from '../geometry/displacement.ts';
import type { Homography } from '../geometry/homography.ts';
import type { Size } from '../image/bitmap.ts';
import type { Tiling } from '../values.ts';
import type { RunLengths } from './run-lengths.ts';

/** A picture that patches are taken from, at the size of the result's pixels. */
export interface FieldSource extends Size {
  /** Which of the synthesis' photos it shows, from 0. */
  photo: number;
  /** From shares of its size to shares of that photo's. */
  warp: Homography;
  /** Comes before the warp, where the photo is bent onto its lattice. */
  displacement?: Displacement;
  /** How it is mirrored or turned against the photo, as in `Page`. */
  orientation: number;
  /** It tiles, and patches run over its edges and on at the other side. */
  wraps?: boolean;
}

export interface Field extends Size {
  tiles: Tiling;
  sources: FieldSource[];
  /** PATCH_WORDS integers for each label, in the order of `Patch`. */
  patches: Int32Array;
  /** It may be smaller than the result, which it always covers. */
  labels: RunLengths;
}

/**
 * The result's pixel (left, top) shows the source's pixel (sourceLeft, sourceTop). Along an axis that tiles, the patch
 * runs from there over the edge and on at the other side.
 */
export interface Patch {
  source: number;
  left: number;
  top: number;
  sourceLeft: number;
  sourceTop: number;
}

export const PATCH_WORDS = 5;

export function patchAt({ patches }: Pick<Field, 'patches'>, label: number): Patch {
  const at = label * PATCH_WORDS;
  return {
    source: patches[at],
    left: patches[at + 1],
    top: patches[at + 2],
    sourceLeft: patches[at + 3],
    sourceTop: patches[at + 4],
  };
}

export function packPatches(patches: Patch[]): Int32Array {
  return Int32Array.from(
    patches.flatMap(({ source, left, top, sourceLeft, sourceTop }) => [source, left, top, sourceLeft, sourceTop]),
  );
}

/** How far a place lies past a patch's start, along an axis of `side` pixels. */
export function offsetAlong(place: number, start: number, side: number, wraps: boolean): number {
  const offset = place - start;
  return !wraps || (offset >= 0 && offset < side) ? offset : ((offset % side) + side) % side;
}
