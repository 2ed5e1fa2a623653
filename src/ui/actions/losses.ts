import { setParam } from '../../graph-runtime/document/edit.ts';
import type { Curves } from '../../graph-runtime/define.ts';
import { own } from '../../graph-runtime/spec.ts';
import { edit, useDocument } from '../state/document.ts';
import { attempt, notify } from '../state/notices.ts';
import { offerDownload } from '../storage/files.ts';
import { engine, evaluate } from './engine.ts';

/** Makes the gradients of a Combine's terms as long as the first one's. At a finished picture they all but cancel, so it measures at the start. */
export function balanceWeights(id: string): Promise<void> {
  return attempt('The weights could not be balanced', async () => {
    const { document } = useDocument.getState();
    const insight = await (await engine()).insight(id, 'start');
    if (!insight) throw new Error('Combine must feed an Optimizer that is ready to run.');
    if (useDocument.getState().document !== document) throw new Error('the graph changed meanwhile.');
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

export function carryOn(solver: string): Promise<void> {
  return attempt('The run could not be carried on', async () => {
    const carried = await (await engine()).carryOn(solver, useDocument.getState().document);
    if (!carried) throw new Error('more than the weights has changed.');
    edit(() => carried.document);
    await evaluate('run');
  });
}

/** A term's name may be a user's formula, which a spreadsheet must not take for one of its own. */
function csvText(text: string): string {
  return `"${(/^[\s=+\-@]/.test(text) ? `'${text}` : text).replaceAll('"', '""')}"`;
}

export function downloadCurves(id: string, { curve, terms }: Curves): void {
  const rows = curve.map((loss, i) => [i + 1, loss, ...terms.map(({ values }) => values[i])]);
  const lines = [['step', 'loss', ...terms.map(({ name }) => csvText(name))], ...rows];
  offerDownload(`${id}.csv`, lines.map((cells) => `${cells.join(',')}\r\n`).join(''), 'text/csv');
}
