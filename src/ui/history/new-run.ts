// What the recorder hands to the part of the history that loads on demand.
import type { Remote } from 'comlink';
import type { SessionRun } from '../../graph-runtime/session/finished-runs.ts';
import type { Engine } from '../worker/api.ts';

export type CallEngine = <T>(call: (remote: Remote<Engine>) => Promise<T>) => Promise<T>;

export interface NewRun extends SessionRun {
  /** The id of its document. */
  owner: string;
  /** The user ran it, as opposed to its following an edit. */
  requested: boolean;
}
