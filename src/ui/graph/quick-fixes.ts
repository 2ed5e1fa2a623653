import { setParam } from '../../graph-runtime/document/edit.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { editAt } from '../../graph-runtime/groups/inside.ts';
import type { QuickFix } from '../../graph-runtime/node-api/errors.ts';
import { editDocument, useDocument } from '../documents/document.ts';
import { chooseWeights, downloadWeights } from '../weights/load-weights.ts';

/** `place` is the path to the node from the graph on the canvas: any group ids, then its own id. */
export async function applyQuickFix(place: string[], quickFix: QuickFix): Promise<void> {
  if (quickFix.kind === 'set-params') {
    const path = [...useDocument.getState().path, ...place.slice(0, -1)];
    const id = place[place.length - 1];
    const change = (graph: GraphDocument): GraphDocument =>
      Object.entries(quickFix.params).reduce((next, [name, value]) => setParam(next, id, name, value), graph);
    editDocument((document) => editAt(document, path, change));
  } else if (quickFix.kind === 'choose-weights') await chooseWeights(quickFix.model);
  else await downloadWeights(quickFix.model, quickFix.layer);
}
