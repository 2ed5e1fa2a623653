// A node with a `history` parameter had other values in the earlier steps of a run. That is how a document records a
// change made while a solver ran, and it is all that is needed to make the same picture again from nothing.
import { isHistory, MAX_SEGMENTS, type ParamValue, type Segment } from '../node-api/params.ts';
import { type Catalog, type NodeSpec, paramValues } from '../node-api/spec.ts';
import type { Setting } from './controls.ts';
import type { GraphDocument, GraphNode } from './schema.ts';

type Params = Record<string, ParamValue>;

function historyName(spec: NodeSpec | undefined): string | undefined {
  return Object.entries(spec?.params ?? {}).find(([, { kind }]) => kind === 'history')?.[0];
}

export function segmentsOf(spec: NodeSpec | undefined, params: Params): readonly Segment[] {
  const name = historyName(spec);
  const segments = name && params[name];
  return isHistory(segments) ? segments : [];
}

export function paramsAt(segments: readonly Segment[], params: Params, step: number): Params {
  const segment = segments.find(({ until }) => step < until);
  return segment ? { ...params, ...segment.params } : params;
}

/** The document as it was before its last recorded change, and the step of that change. */
export function beforeLastChange(
  document: GraphDocument,
  catalog: Catalog,
): { document: GraphDocument; step: number } | undefined {
  const segmentsIn = ({ type, params }: GraphNode): readonly Segment[] => segmentsOf(catalog.get(type), params);
  const step = document.nodes.reduce((latest, node) => Math.max(latest, segmentsIn(node).at(-1)?.until ?? 0), 0);
  if (step === 0) return undefined;
  const nodes = document.nodes.map((node) => {
    const name = historyName(catalog.get(node.type));
    const segments = segmentsIn(node);
    const last = segments.at(-1);
    return name && last?.until === step
      ? { ...node, params: { ...node.params, ...last.params, [name]: segments.slice(0, -1) } }
      : node;
  });
  return { document: { ...document, nodes }, step };
}

/** The histories which record that, until `step`, the nodes of `now` had the values that they have in `before`. */
export function recordChange(before: GraphDocument, now: GraphDocument, step: number, catalog: Catalog): Setting[] {
  const earlier = new Map(before.nodes.map((node) => [node.id, node]));
  return now.nodes.flatMap((node) => {
    const spec = catalog.get(node.type);
    const old = earlier.get(node.id);
    const name = historyName(spec);
    if (!spec || !name || old?.type !== node.type) return [];
    const segments = segmentsOf(spec, old.params);
    const kept = segments.filter(({ until }) => until < step);
    const settings = (values: Params): Params =>
      Object.fromEntries(Object.entries(values).filter(([other]) => other !== name));
    const params = settings(paramsAt(segments, paramValues(spec, old), step - 1));
    const unchanged = JSON.stringify(params) === JSON.stringify(settings(paramValues(spec, node)));
    if (unchanged || kept.length >= MAX_SEGMENTS) return [];
    return [{ node: node.id, param: name, value: [...kept, { until: step, params }] }];
  });
}
