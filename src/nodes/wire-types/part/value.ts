// What the part nodes give to the Copy solver.
import type { Choice, Join, Neighbourhood, Order } from '../../../ops/copying/method.ts';
import type { Bitmap } from '../../../ops/image/bitmap.ts';
import type { Projection } from '../../../ops/parametric/round.ts';
import type { Image } from '../../../ops/values.ts';

export interface CostTerm {
  name: string;
  weight: number;
  /** Three channels each, at any size. Their variances add up to 1, unless they are flat. */
  maps: Bitmap[];
}

/** A match cost before it is fitted to an exemplar and a result. A weight of 1 counts as much as the colour. */
export interface CostRecipe {
  colour: number;
  gradients: number;
  terms: CostTerm[];
  guide?: { image: Image; fidelity: number };
  evenness: number;
}

export type Part =
  | { kind: 'order'; order: Order }
  | { kind: 'neighbourhood'; neighbourhood: Neighbourhood }
  | { kind: 'cost'; cost: CostRecipe }
  | { kind: 'choice'; choice: Choice }
  | { kind: 'join'; join: Join }
  | { kind: 'projection'; projection: Projection; on: boolean };
