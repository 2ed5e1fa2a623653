import { useCallback, useMemo } from 'react';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import type { PortSpec } from '../../graph-runtime/node-api/spec.ts';
import type { TermGradients } from '../../nodes/losses/term-gradients.ts';
import type { Preview } from '../../nodes/wire-types/registry.ts';
import { locate } from '../documents/scope.ts';
import { engine } from '../engine/engine.ts';
import { useResults } from '../engine/results.ts';
import { useWorkerQuery } from '../engine/use-worker-query.ts';

/** Each term's gradient costs as much as a solver step. */
export const SOLVER_TIME_SHARE = 0.12;

/** The viewer's mode for a term's gradient is its index, and for its map this and the index. */
export const MAP_MODE = 'map';

export interface GradientQuery {
  gradients?: TermGradients;
  /** Why the gradients could not be computed. */
  problem?: string;
}

/** Empty if the terms were measured on the whole pictures. */
export function windowNote(gradients: Pick<TermGradients, 'window'> | undefined): string {
  const { width, height } = gradients?.window ?? {};
  return width ? `Measured on the middle ${width}×${height} px, to fit in memory.` : '';
}

/**
 * The gradient norms of a deferred loss at its solver's latest candidate. With `termIndex`, also that term's gradient
 * image, or with `asMap` its map.
 */
export function useTermGradients(id: string | undefined, termIndex?: number, asMap?: boolean): GradientQuery {
  const status = useResults(({ statuses }) => statuses.get(id ?? ''));
  const shown = useResults(({ previews }) => previews.get(id ?? ''));
  const busy = useResults((state) => state.busy);
  const trigger = useMemo(() => [status, shown, busy], [status, shown, busy]);
  const queryKey = [id, termIndex, asMap].join();
  const query = useCallback(async () => {
    try {
      return {
        queryKey,
        gradients: await (await engine()).termGradients(locate(id ?? '')?.node ?? '', 'latest', termIndex, asMap),
      };
    } catch (error) {
      return { queryKey, problem: messageOf(error) };
    }
  }, [queryKey, id, termIndex, asMap]);
  const answer = useWorkerQuery(status?.state === 'deferred' ? query : undefined, trigger, SOLVER_TIME_SHARE);
  return answer?.queryKey === queryKey ? answer : {};
}

/**
 * What the viewer shows of a deferred loss. While the loss has no up-to-date preview, `preview` holds its terms
 * evaluated on the solver's candidate. `mode` may ask for a term's gradient or map.
 */
export function useDeferredLoss(
  id: string,
  output: PortSpec | undefined,
  outdated: boolean,
  mode: string,
): { preview?: Preview; gradient: GradientQuery; note: string } {
  const isLoss = output?.type === 'loss';
  const { gradients } = useTermGradients(isLoss && outdated ? id : undefined);
  const term = isLoss ? /\d+$/.exec(mode)?.[0] : undefined;
  const gradient = useTermGradients(term && id, term ? Number(term) : undefined, mode.startsWith(MAP_MODE));
  const terms = gradients?.terms ?? (outdated ? gradient.gradients?.terms : undefined);
  const note = windowNote(gradient.gradients ?? gradients);
  return { preview: terms && { type: 'loss', terms }, gradient, note };
}
