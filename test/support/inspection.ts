import { Cache } from '../../src/graph-runtime/cache/cache.ts';
import { Session } from '../../src/graph-runtime/session/session.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { renderPreview } from '../../src/nodes/wire-types/registry.ts';
import { inspectionCalls } from '../../src/ui/worker/inspection-calls.ts';
import { emptyHost } from './graphs.ts';

/** An editor's session with the worker's calls that look into it. */
export function openSession(cache = new Cache()) {
  const events = [];
  const host = emptyHost;
  const session = new Session(registry, { host, cache, backend: 'test' }, renderPreview, (event) => events.push(event));
  return {
    session,
    cache,
    calls: inspectionCalls(() => ({ session, cache, host, checked: (computing) => computing })),
    latest: (type, id) => events.findLast((event) => event.type === type && event.id === id)?.[type],
  };
}
