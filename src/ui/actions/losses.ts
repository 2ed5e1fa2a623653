import { setParam, updateNode } from '../../graph-runtime/document/edit.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import type { Curves } from '../../graph-runtime/node-api/define.ts';
import { own } from '../../graph-runtime/node-api/spec.ts';
import { csvLine } from '../../ops/csv.ts';
import { edit, editDocument, useDocument } from '../state/document.ts';
import { attempt, notify } from '../state/notices.ts';
import { locate, useScope } from '../state/scope.ts';
import { offerDownload } from '../storage/files.ts';
import { engine, evaluate } from './engine.ts';

/** Makes the gradients of a Combine's terms as long as the first one's. At a finished picture they all but cancel, so it measures at the start. */
export function balanceWeights(id: string): Promise<void> {
  return attempt('The weights could not be balanced', async () => {
    const { graph: document } = useScope.getState();
    const insight = await (await engine()).insight(locate(id)?.node ?? '', 'start');
    if (!insight) throw new Error('Combine must feed an Optimizer that is ready to run.');
    if (useScope.getState().graph !== document) throw new Error('the graph changed meanwhile.');
    const counted = insight.terms.filter(({ muted }) => !muted);
    const pulling = counted.filter(({ norm }) => norm > 0 && Number.isFinite(norm));
    const { params = {} } = document.nodes.find((node) => node.id === id) ?? {};
    const balanced = pulling.slice(1).reduce((next, { row, norm }) => {
      const weight = Number(own(params, `weight${row}`) ?? 1);
      return setParam(next, id, `weight${row}`, Number(((weight * pulling[0].norm) / norm).toPrecision(3)));
    }, document);
    edit(() => balanced);
    const idle = counted.filter((term) => !pulling.includes(term)).map(({ name }) => name);
    if (idle.length > 0)
      notify({ kind: 'hint', message: `No gradient at the start, so the weight stays: ${idle.join(', ')}.` });
  });
}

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

export function downloadCurves(id: string, { curve, terms }: Curves): void {
  const rows = curve.map((loss, i) => [i + 1, loss, ...terms.map(({ values }) => values[i])]);
  const lines = [['step', 'loss', ...terms.map(({ name }) => name)], ...rows];
  offerDownload(`${id}.csv`, lines.map(csvLine).join(''), 'text/csv');
}
