import { useEffect, useRef, useState } from 'react';
import { useResults } from './results.ts';

/** A worker that is replaced never answers. */
const PATIENCE_MS = 10_000;

function after(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

/**
 * The latest answer to a question for the worker. It is asked again whenever `ask` or `occasion` changes, but one at a
 * time, so that a live picture does not pile them up. While a solver runs, asking takes at most `share` of its time.
 */
export function useAnswer<T>(ask: (() => Promise<T>) | undefined, occasion: unknown, share = 1): T | undefined {
  const [answer, setAnswer] = useState<T>();
  const queue = useRef<Promise<void>>(undefined);
  useEffect(() => {
    if (!ask) return undefined;
    let wanted = true;
    const turn = async (): Promise<void> => {
      if (!wanted) return;
      const start = performance.now();
      await Promise.race([ask().then(setAnswer), after(PATIENCE_MS)]);
      const rested = start + (performance.now() - start) / share;
      while (useResults.getState().busy && performance.now() < rested) await after(50);
    };
    queue.current = (queue.current ?? Promise.resolve()).then(turn).catch(reportError);
    return (): void => {
      wanted = false;
    };
  }, [ask, occasion, share]);
  return ask && answer;
}
