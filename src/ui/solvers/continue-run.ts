import { updateNode } from '../../graph-runtime/document/edit.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { editDocument, useDocument } from '../documents/document.ts';
import { locate, useScope } from '../documents/scope.ts';
import { engine, evaluate } from '../engine/engine.ts';
import { attempt } from '../shell/notify.ts';

/** The document with a change of weights recorded, if that lets a solver go on. It cannot be recorded inside a group. */
export async function carriedOn(solver: string): Promise<{ document: GraphDocument; step: number } | undefined> {
  const { document } = useDocument.getState();
  const { unfolded } = useScope.getState();
  const carried = await (await engine()).carryOn(locate(solver)?.node ?? '', unfolded.document);
  const changed = (carried?.document.nodes ?? []).filter(
    ({ params }, i) => JSON.stringify(params) !== JSON.stringify(unfolded.document.nodes[i].params),
  );
  if (!carried || changed.some(({ id }) => id.includes('/'))) return undefined;
  return {
    step: carried.step,
    document: changed.reduce((next, { id, params }) => updateNode(next, id, () => ({ params })), document),
  };
}

export function carryOn(solver: string): Promise<void> {
  return attempt('The run could not be carried on', async () => {
    const carried = await carriedOn(solver);
    if (!carried) throw new Error('more than the weights has changed.');
    editDocument(() => carried.document);
    await evaluate('run');
  });
}
