// What passes between the editor and the session in its worker. P is the type of a preview.
import type { NodeStatus, Progress } from '../evaluation/status.ts';

/**
 * `follow` computes quick nodes and lets running solvers go on; `run` starts every solver that is not cached;
 * `initial` is for a graph that the user has not run yet, and also leaves out nodes with much work;
 * `step` has one solver make one step, or with `perSecond` go on at that speed and show every step.
 */
export type RunMode = 'initial' | 'follow' | 'run' | { step: string; perSecond?: number };

export type SessionEvent<P> =
  /** The events that follow are of the update with this number. */
  | { type: 'started'; update: number }
  | { type: 'status'; id: string; status: NodeStatus }
  | { type: 'progress'; id: string; progress: Progress }
  /** `key` names the recipe that the preview shows; a live one is of unfinished work. */
  | { type: 'preview'; id: string; key: string; preview: P; live: boolean }
  | { type: 'warning'; message: string };
