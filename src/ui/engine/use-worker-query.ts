import { useEffect, useRef, useState } from 'react';
import { useResults } from './results.ts';

/** A worker that is replaced never answers. */
const TIMEOUT_MS = 10_000;

function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

/**
 * The latest answer to a question for the worker. It is asked again whenever `ask` or `occasion` changes, but one at a
 * time, so that a live picture does not pile them up. While a solver runs, asking takes at most `share` of its time.
 */
export function useWorkerQuery<T>(
  query: (() => Promise<T>) | undefined,
  trigger: unknown,
  timeShare = 1,
): T | undefined {
  const [result, setResult] = useState<T>();
  const queue = useRef<Promise<void>>(undefined);
  useEffect(() => {
    if (!query) return undefined;
    let wanted = true;
    const run = async (): Promise<void> => {
      if (!wanted) return;
      const start = performance.now();
      await Promise.race([query().then(setResult), sleep(TIMEOUT_MS)]);
      const nextAllowed = start + (performance.now() - start) / timeShare;
      while (useResults.getState().busy && performance.now() < nextAllowed) await sleep(50);
    };
    queue.current = (queue.current ?? Promise.resolve()).then(run).catch(reportError);
    return (): void => {
      wanted = false;
    };
  }, [query, trigger, timeShare]);
  return query && result;
}
