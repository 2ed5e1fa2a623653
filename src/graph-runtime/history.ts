// A node with a `history` parameter had other values in the earlier steps of a run. That is how a document records a
// change made while a solver ran, and it is all that is needed to make the same picture again from nothing.
import type { GraphDocument, GraphNode } from './document/schema.ts';
import { type Era, isHistory, MAX_ERAS, type ParamValue } from './params.ts';
import { type Catalog, type NodeSpec, paramValues } from './spec.ts';

type Params = Record<string, ParamValue>;

function historyName(spec: NodeSpec | undefined): string | undefined {
  return Object.entries(spec?.params ?? {}).find(([, { kind }]) => kind === 'history')?.[0];
}

export function erasOf(spec: NodeSpec | undefined, params: Params): readonly Era[] {
  const name = historyName(spec);
  const eras = name && params[name];
  return isHistory(eras) ? eras : [];
}

export function paramsAt(eras: readonly Era[], params: Params, step: number): Params {
  const era = eras.find(({ until }) => step < until);
  return era ? { ...params, ...era.params } : params;
}

/** The document as it was before its last recorded change, and the step of that change. */
export function beforeLastChange(
  document: GraphDocument,
  catalog: Catalog,
): { document: GraphDocument; step: number } | undefined {
  const erasIn = ({ type, params }: GraphNode): readonly Era[] => erasOf(catalog.get(type), params);
  const step = document.nodes.reduce((latest, node) => Math.max(latest, erasIn(node).at(-1)?.until ?? 0), 0);
  if (step === 0) return undefined;
  const nodes = document.nodes.map((node) => {
    const [name, eras] = [historyName(catalog.get(node.type)), erasIn(node)];
    const last = eras.at(-1);
    return name && last?.until === step
      ? { ...node, params: { ...node.params, ...last.params, [name]: eras.slice(0, -1) } }
      : node;
  });
  return { document: { ...document, nodes }, step };
}

/** Records in `now` that, until `step`, its nodes had the values that they have in `before`. */
export function recordChange(before: GraphDocument, now: GraphDocument, step: number, catalog: Catalog): GraphDocument {
  const earlier = new Map(before.nodes.map((node) => [node.id, node]));
  const nodes = now.nodes.map((node) => {
    const [spec, old] = [catalog.get(node.type), earlier.get(node.id)];
    const name = historyName(spec);
    if (!spec || !name || old?.type !== node.type) return node;
    const eras = erasOf(spec, old.params);
    const kept = eras.filter(({ until }) => until < step);
    const settings = (values: Params): Params =>
      Object.fromEntries(Object.entries(values).filter(([other]) => other !== name));
    const params = settings(paramsAt(eras, paramValues(spec, old), step - 1));
    const unchanged = JSON.stringify(params) === JSON.stringify(settings(paramValues(spec, node)));
    if (unchanged || kept.length >= MAX_ERAS) return node;
    return { ...node, params: { ...node.params, [name]: [...kept, { until: step, params }] } };
  });
  return { ...now, nodes };
}
