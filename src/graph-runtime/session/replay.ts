// A solver's outputs at an earlier step: it runs again from the nearest checkpoint, and the run itself stays where it is.
import type { Cache } from '../cache/cache.ts';
import { resumeStep, yieldToEvents } from '../evaluation/long-task.ts';
import type { Task, Values } from '../node-api/define.ts';
import { bytesOf, release, retained } from '../values/tensor-tree.ts';
import type { Substitute } from './run-apart.ts';

/** A larger state would push too much else out of memory. */
const LARGEST_KEPT_BYTES = 48e6;

/**
 * States are kept in memory at 0, 1, 2, 4, 8… steps before the target. So going on backwards one step at a time repeats
 * a number of steps that grows only with the logarithm of the distance.
 */
function isKept(stepsBefore: number): boolean {
  return (stepsBefore & (stepsBefore - 1)) === 0;
}

/** Lends the outputs after `target` steps to `use`, or those after the last step if the run ends sooner. */
export function replayTo<T>(
  target: number,
  cache: Cache,
  signal: AbortSignal,
  use: (outputs: Values) => Promise<T>,
): Substitute<T> {
  return async (step, inputs, params, context, own) => {
    const keyAt = (done: number): string => `replay-${step.checkpointKey}-${done}`;
    const arrived = new Error('The replay is at its step.');
    let used: { value: T } | undefined;
    let seen: number | undefined;
    const task: Task<Values> = {
      async resume<State>(total: number) {
        const limit = Math.min(target, total);
        const stored = await resumeStep(step, cache, limit);
        for (let done = limit; done > stored; done--) {
          const state = cache.memory.get(keyAt(done));
          if (state !== undefined) return state as State;
        }
        return own.resume<State>(limit);
      },
      async tick({ done, checkpoint, preview, last }) {
        await yieldToEvents();
        signal.throwIfAborted();
        if (done === seen) return;
        seen = done;
        if (checkpoint && done > 0 && isKept(target - done)) {
          const state = await checkpoint();
          if (bytesOf(state) <= LARGEST_KEPT_BYTES) cache.memory.set(keyAt(done), state);
        }
        if (!preview || (done < target && !last)) return;
        const outputs = retained(preview);
        used = { value: await use(outputs).finally(() => release(outputs)) };
        throw arrived;
      },
      report: () => undefined,
    };
    try {
      await step.definition.run?.(inputs, params, context, task);
    } catch (error) {
      if (!used) throw error;
    }
    if (!used) throw new Error('The node shows nothing between its steps.');
    return used.value;
  };
}
