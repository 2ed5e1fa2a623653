// The Combine nodes behind a result, and the graph without each of their terms.
import { disconnect } from '../../graph-runtime/document/edit.ts';
import { editAt, withOwnGroups } from '../../graph-runtime/groups/inside.ts';
import { unfold } from '../../graph-runtime/groups/unfold.ts';
import { type Catalog, paramValues, wiredRows } from '../../graph-runtime/node-api/spec.ts';
import { plainNodes } from '../history/plain-nodes.ts';
import type { Variant } from './variants.ts';

export interface Combine {
  /** In the unfolded graph. */
  id: string;
  label: string;
  /** Those that count: they are not muted, silenced by a solo, or weighted 0. */
  terms: { row: number; name: string }[];
}

/** Nearest to the result first. */
export function combinesOf({ document, result }: Variant, catalog: Catalog): Combine[] {
  const spec = catalog.get('combine');
  const nodes = new Map(unfold(document, catalog).document.nodes.map((node) => [node.id, node]));
  const labels = new Map(plainNodes(document, catalog).map(({ id, label }) => [id, label]));
  const behind = new Set([result]);
  for (const id of behind) for (const { node } of Object.values(nodes.get(id)?.inputs ?? {})) behind.add(node);
  return [...behind].flatMap((id) => {
    const node = nodes.get(id);
    if (!spec || node?.type !== spec.id) return [];
    const values = paramValues(spec, node);
    const rows = wiredRows(spec, node);
    const anySolo = rows.some((row) => values[`solo${row}`]);
    const counting = rows.filter(
      (row) => (anySolo ? values[`solo${row}`] : !values[`mute${row}`]) && values[`weight${row}`] !== 0,
    );
    const names = counting.map((row) => labels.get(node.inputs[`term${row}`].node) ?? 'Term');
    const terms = counting.map((row, i) => ({
      row,
      name: names.indexOf(names[i]) === names.lastIndexOf(names[i]) ? names[i] : `${names[i]} ${row}`,
    }));
    return { id, label: labels.get(id) ?? id, terms };
  });
}

/** One variant for each term. Other uses of a group around the Combine stay as they are. */
export function withoutEachTerm(full: Variant, { id, terms }: Combine): Variant[] {
  const path = id.split('/');
  const node = path.pop() ?? id;
  const document = withOwnGroups(full.document, path);
  return terms.map(({ row, name }) => ({
    ...full,
    name: `Without ${name}`,
    document: editAt(document, path, (graph) => disconnect(graph, { node, port: `term${row}` })),
  }));
}
