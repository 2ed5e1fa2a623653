import { type Objective, type Port, portOf } from '../../graph-runtime/node-api/define.ts';
import { plainStorage, type WireType } from '../../graph-runtime/values/wire-type.ts';
import type { Image, Loss } from '../../ops/values.ts';

export interface TermPreview {
  name: string;
  value: number;
  row?: number;
  muted?: boolean;
  /** The weight that a balancing Combine gave it. */
  weight?: number;
}

export interface LossPreview {
  type: 'loss';
  terms: TermPreview[];
}

export const lossType: WireType<Loss, LossPreview> = {
  id: 'loss',
  colour: { light: '#dc4a6e', dark: '#f57c9a' },
  shape: 'polygon(50% 0, 100% 50%, 50% 100%, 0 50%)',
  storage: plainStorage(),
  preview: async ({ terms }) => ({
    type: 'loss',
    terms: await Promise.all(terms.map(async (term) => ({ ...term, value: (await term.value.data())[0] }))),
  }),
};

export function loss(label = 'Loss'): Port<Loss> {
  return { ...portOf(lossType, label), finite: true, derived: true };
}

/** A solver's loss input. */
export function objective(label = 'Loss'): Port<Objective<Image, Loss>> {
  return { type: 'loss', label, objective: true };
}
