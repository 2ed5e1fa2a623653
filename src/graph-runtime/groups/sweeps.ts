// A sweep is unfolded before a run, like a group: the nodes between what it varies and its input are copied for each
// cell. The cache then does the rest: what the cells share has one key, and a finished cell is never made again.
import type { Setting } from '../document/controls.ts';
import { DocumentError } from '../document/errors.ts';
import type { Graph, GraphNode } from '../document/schema.ts';
import { parseSettings, targetsOf } from '../document/settings.ts';
import { messageOf } from '../node-api/errors.ts';
import { type Catalog, own, paramValues } from '../node-api/spec.ts';

export const MAX_CELLS = 100;

/** Semicolons or lines separate values, or failing those commas or spaces. `1..4` is 1, 2, 3, 4, or one more than `most`. */
export function valueTexts(text: string, most = MAX_CELLS): string[] {
  const words = text.split(/[;\n]/.test(text) ? /[;\n]/ : /[\s,]+/).map((word) => word.trim());
  return words.filter(Boolean).flatMap((word) => {
    const [first, last] = /^(-?\d{1,9})\.\.(-?\d{1,9})$/.exec(word)?.slice(1).map(Number) ?? [];
    return last >= first ? Array.from({ length: Math.min(last - first, most) + 1 }, (_, i) => String(first + i)) : word;
  });
}

/** The settings of each cell, row by row. */
export function cellsOf(graph: Graph, sweep: GraphNode, catalog: Catalog): Setting[][] {
  const spec = catalog.get(sweep.type);
  const params = spec ? paramValues(spec, sweep) : {};
  const axes = (spec?.sweeps?.axes ?? []).map((axis): Setting[][] => {
    const [name, text] = axis.map((param) => (typeof params[param] === 'string' ? params[param].trim() : ''));
    if (!name) return [[]];
    const targets = targetsOf(graph, name, catalog);
    const words = valueTexts(text);
    if (words.length === 0) throw new DocumentError(`Give some values for ${name}.`);
    return words.map((word) => parseSettings(name, targets, word));
  });
  if (axes.every(([first]) => first.length === 0)) throw new DocumentError('Choose what to vary.');
  if (axes.reduce((count, { length }) => count * length, 1) > MAX_CELLS)
    throw new DocumentError(`A sweep has at most ${MAX_CELLS} cells.`);
  return axes.reduce((cells, axis) => axis.flatMap((settings) => cells.map((cell) => [...cell, ...settings])));
}

/** The nodes that feed `input` and depend on any of `varied`. */
function between(nodes: GraphNode[], varied: string[], input: string): GraphNode[] {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const upstream = new Set([input]);
  const takers = new Map<string, string[]>();
  for (const id of upstream) {
    for (const { node } of Object.values(byId.get(id)?.inputs ?? {})) {
      upstream.add(node);
      (takers.get(node) ?? takers.set(node, []).get(node))?.push(id);
    }
  }
  const reached = new Set(varied.filter((id) => upstream.has(id)));
  for (const id of reached) for (const taker of takers.get(id) ?? []) reached.add(taker);
  return nodes.filter(({ id }) => reached.has(id));
}

/** `spend` is told of the copies before they are made, and may refuse by throwing. */
export function withSweepsUnfolded(
  graph: Graph,
  catalog: Catalog,
  spend: (nodes: GraphNode[], copies: number) => void,
): GraphNode[] {
  const isSweep = ({ type, bypassed }: GraphNode): boolean => !bypassed && catalog.get(type)?.sweeps !== undefined;
  return graph.nodes.flatMap((sweep): GraphNode[] => {
    const declared = sweep.bypassed ? undefined : catalog.get(sweep.type)?.sweeps;
    const input = declared && own(sweep.inputs, declared.input);
    if (!input) return [sweep];
    try {
      const cells = cellsOf(graph, sweep, catalog);
      const copied = between(
        graph.nodes,
        cells[0].map(({ node }) => node),
        input.node,
      );
      if (copied.length === 0) throw new DocumentError('What it varies has no effect on its input.');
      if (copied.some(isSweep)) throw new DocumentError('A sweep cannot vary a sweep. Use its second axis.');
      spend(copied, cells.length);
      const ids = new Set(copied.map(({ id }) => id));
      const inCell = (cell: number, id: string): string => (ids.has(id) ? `${sweep.id}/${cell + 1}/${id}` : id);
      const copies = cells.flatMap((settings, cell) =>
        copied.map((node) => {
          const values = settings
            .filter((setting) => setting.node === node.id)
            .map(({ param, value }) => [param, value] as const);
          const wires = Object.entries(node.inputs).map(
            ([name, wire]) => [name, { ...wire, node: inCell(cell, wire.node) }] as const,
          );
          return {
            ...node,
            id: inCell(cell, node.id),
            params: { ...node.params, ...Object.fromEntries(values) },
            inputs: Object.fromEntries(wires),
          };
        }),
      );
      const wires = cells.map(
        (_, cell) => [`${declared.cell}${cell + 1}`, { ...input, node: inCell(cell, input.node) }] as const,
      );
      return [...copies, { ...sweep, inputs: Object.fromEntries(wires) }];
    } catch (error) {
      return [{ ...sweep, inputs: {}, unfoldingProblem: messageOf(error) }];
    }
  });
}
