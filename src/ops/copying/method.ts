// A copying method as plain data: five parts, which the engines for patches and for single pixels run.
import type { Bitmap } from '../image/bitmap.ts';
import type { Blending } from '../patches/atlas.ts';
import type { SeamCost } from '../patches/patchwork.ts';

export type Scan = 'raster' | 'spiral' | 'random';

/** Which place is filled next. At most one of `levels` and `refinement` is in use. */
export interface Order {
  scan: Scan;
  /** Above 1, coarse to fine: levels of a pyramid for pixels, passes with patches a third smaller for patches. */
  levels: number;
  /** Above 0, worst seam first: the area that is redone once the picture is full, in per cent of the picture's. */
  refinement: number;
}

interface Weighted {
  weights: 'uniform' | 'gaussian';
  /** From coarse to fine, what the coarser level made of the place is compared too. */
  parent: boolean;
}

/** A step lays a patch: a block on a grid, or as much of the exemplar as fits, at any offset. */
export interface PatchNeighbourhood extends Weighted {
  shape: 'overlap' | 'whole';
  size: number;
  /** As a share of the patch's side. */
  overlap: number;
  /** Which patches may not simply be continued: the blocks beside the place, or all that lie under it. */
  barred: 'none' | 'beside' | 'all';
  mirror: boolean;
  rotate: boolean;
  /** Above 1, patches also come from the exemplar enlarged and shrunk by this. */
  scale: number;
}

/** A step makes one pixel. A causal window is the half before it in reading order; a full one is all that is known. */
export interface PixelNeighbourhood extends Weighted {
  shape: 'causal' | 'full';
  size: number;
  /** How far a piece may copy the exemplar before it must go on from another place. */
  reach: number;
  /** How often the finest level is gone over again once it is full, with the whole window. Coarser ones get more. */
  passes: number;
  /** A place that continues a neighbour's piece is taken if its cost is within this share above the least. */
  coherence: number;
}

export type Neighbourhood = PatchNeighbourhood | PixelNeighbourhood;

/** Blurred brightness, as grey pictures: the exemplar's, and what the result should have, at the result's size. */
export interface Guide {
  source: Bitmap;
  target: Bitmap;
  /** From 0 to 1. At a half, the guide counts as much as the rest of the cost. */
  fidelity: number;
}

/** A sum of squared differences over the neighbourhood. */
export interface MatchCost {
  /** The weight of the colour's. */
  colour: number;
  /**
   * Further maps of the exemplar, at its size, three channels each and already scaled by their weights. A pixel of the
   * result has the values of the place that it was copied from.
   */
  features: Bitmap[];
  /** It is compared over the whole patch or window, known or not. */
  guide?: Guide;
  /** The usage penalty. */
  evenness: number;
}

export interface Choice {
  /** Ties for the best are drawn at random. `random` ignores the cost. */
  rule: 'best' | 'near-best' | 'threshold' | 'temperature' | 'random';
  /** Near the best: costs within this share above the least are equally likely. */
  tolerance: number;
  /** Or those whose RMS error is below this share of the neighbourhood's RMS; the best if there is none. */
  threshold: number;
  /** k: the chance is exp(−C/kσ²), for a mean squared difference C and the exemplar's variance σ². */
  temperature: number;
  search: 'exact' | 'patch-match' | 'tree';
  /** Rounds of PatchMatch's random search. */
  iterations: number;
  /** Further leaves of the tree that are looked at. */
  backtracks: number;
}

export interface Join {
  /** A vote is the mean of all patches over a pixel; for single pixels, of all matches that the choice allows. */
  kind: 'overwrite' | 'feather' | 'minimum-path' | 'graph-cut' | 'vote';
  seamCost: SeamCost;
  /** Of a graph cut's seams, once at the end. */
  blending: Blending;
}

export interface Method<N extends Neighbourhood = Neighbourhood> {
  order: Order;
  neighbourhood: N;
  cost: MatchCost;
  choice: Choice;
  join: Join;
}

export type PatchMethod = Method<PatchNeighbourhood>;
export type PixelMethod = Method<PixelNeighbourhood>;

export function laysPatches(neighbourhood: Neighbourhood): neighbourhood is PatchNeighbourhood {
  return neighbourhood.shape === 'overlap' || neighbourhood.shape === 'whole';
}

export const RASTER: Order = { scan: 'raster', levels: 1, refinement: 0 };
export const COLOUR_COST: MatchCost = { colour: 1, features: [], evenness: 0 };
export const OVERWRITE: Join = { kind: 'overwrite', seamCost: 'colour', blending: 'none' };
export const BEST: Choice = {
  rule: 'best',
  tolerance: 0.1,
  threshold: 0.2,
  temperature: 0.02,
  search: 'exact',
  iterations: 4,
  backtracks: 4,
};
