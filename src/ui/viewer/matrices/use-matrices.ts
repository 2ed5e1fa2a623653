import { useCallback, useMemo } from 'react';
import { messageOf } from '../../../graph-runtime/node-api/errors.ts';
import type { Entry } from '../../../ops/inspection/matrix-side.ts';
import { locate, useScope } from '../../documents/scope.ts';
import { engine } from '../../engine/engine.ts';
import { useResults } from '../../engine/results.ts';
import { useWorkerQuery } from '../../engine/use-worker-query.ts';
import { SOLVER_TIME_SHARE } from '../../solvers/use-term-gradients.ts';
import type { Matrices, MatricesQuery } from '../../worker/inspect-matrices.ts';
import { type NodeSides, sidesOf } from './sides.ts';

interface Answer {
  matrices?: Matrices;
  problem?: string;
}

/** Follows edits and a running solver. While another layer or entry is being read, it gives the last. */
export function useMatrices(
  id: string,
  layer: string | undefined,
  entry: Entry | undefined,
): Answer & Partial<NodeSides> {
  const { unfolded, catalog } = useScope();
  const sides = useMemo(() => sidesOf(unfolded.document, catalog, locate(id)?.node ?? ''), [unfolded, catalog, id]);
  const statuses = useResults((results) => results.statuses);
  const busy = useResults((results) => results.busy);
  const trigger = useMemo(() => [statuses, busy], [statuses, busy]);
  const text = sides && JSON.stringify({ ...sides.query, layer, entry });
  const query = useCallback(async (): Promise<Answer> => {
    try {
      return { matrices: await (await engine()).matrices(JSON.parse(text ?? '') as MatricesQuery) };
    } catch (error) {
      return { problem: messageOf(error) };
    }
  }, [text]);
  return { ...sides, ...useWorkerQuery(text ? query : undefined, trigger, SOLVER_TIME_SHARE) };
}
