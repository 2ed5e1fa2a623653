import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { prefixOf } from '../../graph-runtime/groups/unfold.ts';
import { editDocument, useDocument } from '../documents/document.ts';
import { useScope } from '../documents/scope.ts';
import { engine, evaluate } from '../engine/engine.ts';
import { useResults } from '../engine/results.ts';
import { attempt } from '../shell/notify.ts';

interface Continuation {
  step: number;
  /** The document with the change of weights recorded. */
  document: GraphDocument;
}

/** The first solver on the canvas, or in a group on it, that can continue because only loss weights have changed. */
export async function findContinuation(): Promise<Continuation | undefined> {
  const { document } = useDocument.getState();
  const { unfolded, catalog, path } = useScope.getState();
  const { statuses } = useResults.getState();
  const prefix = prefixOf(path);
  for (const { id, type } of unfolded.document.nodes) {
    if (catalog.get(type)?.role !== 'solver' || !id.startsWith(prefix)) continue;
    if (statuses.get(id.slice(prefix.length).split('/')[0])?.state !== 'waiting') continue;
    const found = await (await engine()).continueRun(id, document);
    if (found) return found;
  }
  return undefined;
}

export function continueRun(): Promise<void> {
  return attempt('The run could not be continued', async () => {
    const found = await findContinuation();
    if (!found) throw new Error('more than the weights has changed.');
    editDocument(() => found.document);
    await evaluate('run');
  });
}
