// The picks of a copy solver in the document.
import { setParam } from '../../graph-runtime/document/edit.ts';
import type { GraphDocument, GraphNode } from '../../graph-runtime/document/schema.ts';
import { setUnfoldedParam } from '../../graph-runtime/groups/inside.ts';
import type { StepPick } from '../../graph-runtime/node-api/params.ts';
import { type Catalog, paramValues } from '../../graph-runtime/node-api/spec.ts';

/** These inputs change which source a step takes or how it is joined, but not what a step or a position is. */
const INPUTS_THAT_KEEP_PICKS = ['cost', 'choice', 'join'];
const NONE: readonly StepPick[] = [];

export function picksOf(node: GraphNode | undefined): readonly StepPick[] {
  const picks = node?.params.picks;
  return Array.isArray(picks) ? (picks as readonly StepPick[]) : NONE;
}

/** The picks after it were made on a picture that this one changes, so they go. */
export function withPick(graph: GraphDocument, id: string, pick: StepPick): GraphDocument {
  const before = picksOf(graph.nodes.find((node) => node.id === id)).filter(({ step }) => step < pick.step);
  return setParam(graph, id, 'picks', [...before, pick]);
}

export function withoutPicks(graph: GraphDocument, id: string): GraphDocument {
  return setParam(graph, id, 'picks', []);
}

/** All that gives a solver's picks their meaning, whatever the nodes' ids. */
function settingOf({ nodes }: GraphDocument, solver: GraphNode, catalog: Catalog): string {
  const numbers = new Map([[solver.id, 0]]);
  const recipes: unknown[] = [];
  for (const id of numbers.keys()) {
    const node = nodes.find((other) => other.id === id);
    const spec = node && catalog.get(node.type);
    if (!node || !spec) continue;
    const wires = Object.keys(node.inputs)
      .filter((name) => node !== solver || !INPUTS_THAT_KEEP_PICKS.includes(name))
      .sort()
      .map((name) => {
        const { node: from, port } = node.inputs[name];
        if (!numbers.has(from)) numbers.set(from, numbers.size);
        return [name, numbers.get(from), port];
      });
    recipes.push([node.type, { ...paramValues(spec, node), picks: node === solver ? [] : picksOf(node) }, wires]);
  }
  return JSON.stringify(recipes);
}

/** The nodes whose picks an edit has left as they were, though it changed their meaning. Both graphs are unfolded. */
export function withStalePicks(before: GraphDocument, now: GraphDocument, catalog: Catalog): string[] {
  const isStale = (node: GraphNode): boolean => {
    const picks = picksOf(node);
    const was = picks.length > 0 ? before.nodes.find(({ id }) => id === node.id) : undefined;
    if (!was || JSON.stringify(picksOf(was)) !== JSON.stringify(picks)) return false;
    return settingOf(before, was, catalog) !== settingOf(now, node, catalog);
  };
  return now.nodes.filter(isStale).map(({ id }) => id);
}

/** `ids` are of the unfolded graph. */
export function withoutPicksOf(document: GraphDocument, ids: string[]): GraphDocument {
  return ids.reduce((next, id) => setUnfoldedParam(next, id, 'picks', []), document);
}
