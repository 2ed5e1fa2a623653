import { useCallback, useMemo } from 'react';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import type { Insight } from '../../nodes/losses/term-gradients.ts';
import { locate } from '../documents/scope.ts';
import { engine } from '../engine/engine.ts';
import { useResults } from '../engine/results.ts';
import { useAnswer } from '../engine/use-worker-query.ts';

/** Each term costs a solver as much as a step. */
const SHARE_OF_SOLVER = 0.12;

/** The gradients of a deferred loss on its solver's latest picture; with `pictured`, the picture of that one term. */
export function useInsight(id: string | undefined, pictured?: number): { insight?: Insight; problem?: string } {
  const status = useResults(({ statuses }) => statuses.get(id ?? ''));
  const shown = useResults(({ previews }) => previews.get(id ?? ''));
  const busy = useResults((state) => state.busy);
  const occasion = useMemo(() => [status, shown, busy], [status, shown, busy]);
  const subject = [id, pictured].join();
  const ask = useCallback(async () => {
    try {
      return { subject, insight: await (await engine()).insight(locate(id ?? '')?.node ?? '', 'latest', pictured) };
    } catch (error) {
      return { subject, problem: messageOf(error) };
    }
  }, [subject, id, pictured]);
  const answer = useAnswer(status?.state === 'deferred' ? ask : undefined, occasion, SHARE_OF_SOLVER);
  return answer?.subject === subject ? answer : {};
}
