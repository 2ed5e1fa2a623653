// The worker's calls that look into a loss.
import { type TermGradients, termGradients } from '../../nodes/losses/term-gradients.ts';
import type { WorkerState } from './worker-state.ts';

export interface InspectionCalls {
  /** Each term's gradient, or the picture of one. Undefined if no solver gives the node a picture just now. */
  termGradients(id: string, from: 'start' | 'latest', termIndex?: number): Promise<TermGradients | undefined>;
}

export function inspectionCalls(state: () => WorkerState): InspectionCalls {
  return {
    termGradients(id, from, termIndex) {
      const { session, checked } = state();
      return checked(session.withObjective(id, from, (trial) => termGradients(trial, termIndex)));
    },
  };
}
