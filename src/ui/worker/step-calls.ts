// The worker's calls for stepping through a solver, and for pointing at a copied result.
import { registry } from '../../nodes/catalog/registry.ts';
import type { StepFrame } from '../../nodes/solvers/copy-steps/step-frame.ts';
import type { OnProgress, StepPlayer, StepRequest } from '../../nodes/solvers/copy-steps/step-player.ts';
import type { Correspondence, FieldPhoto, Pointer } from '../../nodes/wire-types/field-photos.ts';
import type { Preview } from '../../nodes/wire-types/registry.ts';
import type { Warps } from '../../ops/fields/correspondence.ts';
import type { Field } from '../../ops/fields/field.ts';
import type { WorkerState } from './worker-state.ts';

export interface StepCalls {
  /** A solver's picture after `step` steps. Undefined if an update, a stop or another such call comes first. */
  viewAtStep(id: string, step: number): Promise<Preview | undefined>;
  stopReplay(): void;
  /** A step of a copying method. This and `findStep` give undefined if a later call of either takes over. */
  copyStep(request: StepRequest, onProgress: OnProgress): Promise<StepFrame | undefined>;
  findStep(
    request: StepRequest,
    pixel: readonly number[],
    onProgress: OnProgress,
  ): Promise<{ step?: number } | undefined>;
  closeSteps(): Promise<void>;
  /** Both give undefined if the node's output `field` has no result. */
  fieldPhotos(id: string): Promise<FieldPhoto[] | undefined>;
  correspondence(id: string, warps: Warps, pointer: Pointer): Promise<Correspondence | undefined>;
}

export function stepCalls(state: () => WorkerState): StepCalls {
  let loaded: Promise<StepPlayer> | undefined;
  const player = (): Promise<StepPlayer> =>
    (loaded ??= import('../../nodes/solvers/copy-steps/step-player.ts').then(
      ({ StepPlayer }) => new StepPlayer(state().session, registry, state().host),
    ));
  return {
    viewAtStep: (id, step) => state().checked(state().session.viewAtStep(id, step)),
    stopReplay: () => state().session.stopReplay(),
    copyStep: async (request, onProgress) => (await player()).frame(request, onProgress),
    findStep: async (request, pixel, onProgress) => (await player()).find(request, pixel, onProgress),
    closeSteps: async () => (await loaded)?.close(),
    async fieldPhotos(id) {
      const { session, checked } = state();
      return checked((await import('../../nodes/wire-types/field-photos.ts')).fieldPhotos(session, id));
    },
    async correspondence(node, warps, pointer) {
      const { correspondence } = await import('../../nodes/wire-types/field-photos.ts');
      return state().session.withOutput({ node, port: 'field' }, (field) =>
        Promise.resolve(correspondence(field as Field, warps, pointer)),
      );
    },
  };
}
