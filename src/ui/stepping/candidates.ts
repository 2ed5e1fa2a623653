import type { ShownCandidate, ShownTrace } from '../../nodes/solvers/copy-steps/step-frame.ts';

/** An exact match has a cost of rounding errors, below this. */
const ROUNDING = 1e-9;

export function roundedCost(cost: number): number {
  return Math.abs(cost) < ROUNDING ? 0 : cost;
}

export interface Listed {
  candidate: ShownCandidate;
  /** From 0. Undefined for a chosen match that is not among the best. */
  rank: number | undefined;
  isChosen: boolean;
  /** What stands for it on the pictures. */
  tag: string;
}

/** The best candidates, and then the chosen match unless it is one of them. */
export function listCandidates({ candidates, chosen }: ShownTrace): Listed[] {
  const listed = candidates.map((candidate, rank) => ({
    candidate,
    rank,
    isChosen: candidate.x === chosen.x && candidate.y === chosen.y && candidate.page === chosen.page,
    tag: String(rank + 1),
  }));
  if (listed.some(({ isChosen }) => isChosen)) return listed;
  return [...listed, { candidate: chosen, rank: undefined, isChosen: true, tag: '★' }];
}
