// The graph that is on the canvas, and how its nodes map to those that the worker runs.
import { create } from 'zustand';
import type { GraphDocument, Source } from '../../graph-runtime/document/schema.ts';
import { catalogOf } from '../../graph-runtime/groups/catalog.ts';
import { THROUGH } from '../../graph-runtime/groups/definitions.ts';
import { graphAt } from '../../graph-runtime/groups/inside.ts';
import { prefixOf, unfold, type Unfolded } from '../../graph-runtime/groups/unfold.ts';
import type { Catalog } from '../../graph-runtime/node-api/spec.ts';
import { useDocument } from './document.ts';

interface Scope {
  path: readonly string[];
  /** Changes whenever another graph comes onto the canvas. */
  key: string;
  graph: GraphDocument;
  /** The built-in nodes and the document's groups. */
  catalog: Catalog;
  unfolded: Unfolded;
}

let builtIn: Catalog = new Map();

function scopeNow(last?: Scope): Scope {
  const { document, openCount, ...state } = useDocument.getState();
  let { path } = state;
  // Undo can remove the group that is open.
  while (!graphAt(document, path)) path = path.slice(0, -1);
  return {
    path,
    key: `${openCount}/${prefixOf(path)}`,
    graph: graphAt(document, path) ?? document,
    catalog: last && last.graph.groups === document.groups ? last.catalog : catalogOf(document, builtIn),
    unfolded: unfold(document, builtIn),
  };
}

export const useScope = create<Scope>(() => scopeNow());

useDocument.subscribe((now, before) => {
  if (now.document === before.document && now.path === before.path) return;
  const scope = scopeNow(useScope.getState());
  if (scope.path === now.path) useScope.setState(scope);
  else useDocument.setState({ path: scope.path });
});

export function setBuiltIn(catalog: Catalog): void {
  builtIn = catalog;
  useScope.setState(scopeNow());
}

export function builtInCatalog(): Catalog {
  return builtIn;
}

export function useCatalog(): Catalog {
  return useScope((scope) => scope.catalog);
}

/** Maps an output of a node on the canvas (by default its first) to the output in the unfolded graph. */
export function locate(id: string, port?: string): Source | undefined {
  const { graph, catalog, unfolded, path } = useScope.getState();
  const outputs = catalog.get(graph.nodes.find((node) => node.id === id)?.type ?? '')?.outputs ?? {};
  return unfolded.locate(path, { node: id, port: port ?? Object.keys(outputs).at(0) ?? THROUGH });
}
