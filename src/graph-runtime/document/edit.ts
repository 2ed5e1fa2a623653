// Changes to a document. Each returns a new one and shares what it leaves alone.
import type { ParamValue } from '../params.ts';
import { type NodeSpec, paramValues } from '../spec.ts';
import type { Control, GraphDocument, GraphNode, Source } from './schema.ts';

export function emptyDocument(): GraphDocument {
  return { title: 'Untitled', description: '', controls: [], nodes: [] };
}

export function updateNode(
  document: GraphDocument,
  id: string,
  change: (node: GraphNode) => Partial<GraphNode>,
): GraphDocument {
  return { ...document, nodes: document.nodes.map((node) => (node.id === id ? { ...node, ...change(node) } : node)) };
}

/** `base`, or `base-2`, `base-3`… */
export function freeId({ nodes }: GraphDocument, base: string): string {
  const taken = new Set(nodes.map(({ id }) => id));
  let id = base;
  for (let n = 2; taken.has(id); n++) id = `${base}-${n}`;
  return id;
}

/** Writes the defaults out, so that the document means the same if they ever change. */
export function addNode(
  document: GraphDocument,
  spec: NodeSpec,
  id: string,
  position: [number, number],
): GraphDocument {
  const params = paramValues(spec, { inputs: {}, params: {} });
  return {
    ...document,
    nodes: [...document.nodes, { id, type: spec.id, version: spec.version, position, params, inputs: {} }],
  };
}

function without<T>(record: Record<string, T>, drop: (name: string, value: T) => boolean): Record<string, T> {
  const kept = Object.entries(record).filter(([name, value]) => !drop(name, value));
  return kept.length === Object.keys(record).length ? record : Object.fromEntries(kept);
}

export function removeNodes(document: GraphDocument, ids: ReadonlySet<string>): GraphDocument {
  const nodes = document.nodes
    .filter(({ id }) => !ids.has(id))
    .map((node) => {
      const inputs = without(node.inputs, (_, source) => ids.has(source.node));
      return inputs === node.inputs ? node : { ...node, inputs };
    });
  const controls = document.controls
    .map((control) => ({ ...control, targets: control.targets.filter(({ node }) => !ids.has(node)) }))
    .filter(({ targets }) => targets.length > 0);
  return { ...document, nodes, controls };
}

/** Replaces any wire that the input had. */
export function connect(document: GraphDocument, from: Source, to: Source): GraphDocument {
  return updateNode(document, to.node, ({ inputs }) => ({ inputs: { ...inputs, [to.port]: from } }));
}

export function disconnect(document: GraphDocument, to: Source): GraphDocument {
  return updateNode(document, to.node, ({ inputs }) => ({ inputs: without(inputs, (port) => port === to.port) }));
}

/** `undefined` removes the parameter. */
export function setParam(
  document: GraphDocument,
  id: string,
  name: string,
  value: ParamValue | undefined,
): GraphDocument {
  return updateNode(document, id, ({ params }) => ({
    params: value === undefined ? without(params, (other) => other === name) : { ...params, [name]: value },
  }));
}

export function setControl(document: GraphDocument, control: Control, value: ParamValue): GraphDocument {
  return control.targets.reduce((next, { node, param }) => setParam(next, node, param, value), document);
}
