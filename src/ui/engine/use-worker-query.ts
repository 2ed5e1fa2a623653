import { useEffect, useRef, useState } from 'react';
import { useResults } from './results.ts';

/** A call to a terminated worker never settles. */
const TIMEOUT_MS = 10_000;

function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

/**
 * The latest result of a call to the worker. The call is repeated whenever `query` or `trigger` changes, one at a
 * time, so that live previews do not queue calls. While a graph runs, repeats of one query take at most the fraction
 * `timeShare` of the time.
 */
export function useWorkerQuery<T>(
  query: (() => Promise<T>) | undefined,
  trigger: unknown,
  timeShare = 1,
): T | undefined {
  const [result, setResult] = useState<T>();
  const queue = useRef<Promise<void>>(undefined);
  const latest = useRef(query);
  useEffect(() => {
    latest.current = query;
    if (!query) return undefined;
    let wanted = true;
    const run = async (): Promise<void> => {
      if (!wanted) return;
      const start = performance.now();
      await Promise.race([query().then(setResult), sleep(TIMEOUT_MS)]);
      const nextAllowed = start + (performance.now() - start) / timeShare;
      while (latest.current === query && useResults.getState().busy && performance.now() < nextAllowed) await sleep(50);
    };
    queue.current = (queue.current ?? Promise.resolve()).then(run).catch(reportError);
    return (): void => {
      wanted = false;
    };
  }, [query, trigger, timeShare]);
  return query && result;
}
