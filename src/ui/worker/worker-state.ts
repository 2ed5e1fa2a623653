import type { Cache } from '../../graph-runtime/cache/cache.ts';
import type { Host } from '../../graph-runtime/node-api/host.ts';
import type { Session } from '../../graph-runtime/session/session.ts';
import type { Preview } from '../../nodes/wire-types/registry.ts';

/** What the worker's groups of calls share, once it has started. */
export interface WorkerState {
  session: Session<Preview>;
  cache: Cache;
  host: Host;
  /** Rejects if the GPU has failed, in which case the value may be wrong. */
  checked: <T>(computing: Promise<T>) => Promise<T>;
}
