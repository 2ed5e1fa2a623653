import { useCallback } from 'react';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import { lastResult, useResults } from '../engine/results.ts';
import { useWorkerQuery } from '../engine/use-worker-query.ts';

/** The largest share of a running solver's time that reading its maps may take. Drawing them takes more. */
const LIVE_TIME_SHARE = 0.02;

/** An output on the canvas, by default its node's first. */
export interface MapSource {
  node: string;
  port?: string;
}

/** Asks the worker about each new result of an output. Undefined until the first answer, and while there is no result. */
export function useResultQuery<T>(
  { node, port }: MapSource,
  ask: ((key: string, port: string) => Promise<T | undefined>) | undefined,
): { value?: T; problem?: string } | undefined {
  const shown = useResults(({ previews }) => previews.get(node));
  const query = useCallback(async () => {
    const last = lastResult(node, port);
    try {
      return { value: last && (await ask?.(last.key, last.port)) };
    } catch (error) {
      return { problem: messageOf(error) };
    }
  }, [node, port, ask]);
  const live = shown?.live === true;
  return useWorkerQuery(shown && ask && query, live ? shown : shown?.key, live ? LIVE_TIME_SHARE : 1);
}
