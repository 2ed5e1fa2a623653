// Changes to a document. Each returns a new one and shares what it leaves alone.
import type { ParamValue } from '../node-api/params.ts';
import { type NodeSpec, paramValues } from '../node-api/spec.ts';
import { type Setting, settingOf } from './controls.ts';
import type { Annotation, Control, GraphDocument, GraphNode, Source } from './schema.ts';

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
export function freeName(base: string, taken: ReadonlySet<string>): string {
  const stem = base.replace(/(?<=.)-\d+$/, '').slice(0, 56);
  let name = base;
  for (let n = 2; taken.has(name); n++) name = `${stem}-${n}`;
  return name;
}

/** An id for a node of some type, or for an annotation of some kind. */
export function freeId({ nodes, annotations = [] }: GraphDocument, type: string): string {
  return freeName(type.replace(/^group:/, ''), new Set([...nodes, ...annotations].map(({ id }) => id)));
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

/** Also removes annotations with these ids. */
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
  const annotations = document.annotations?.filter(({ id }) => !ids.has(id));
  return { ...document, nodes, controls, ...(annotations && { annotations }) };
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

export function withSettings(document: GraphDocument, settings: Setting[]): GraphDocument {
  return settings.reduce((next, { node, param, value }) => setParam(next, node, param, value), document);
}

export function setControl(document: GraphDocument, { targets }: Control, value: ParamValue): GraphDocument {
  return withSettings(
    document,
    targets.map((target) => settingOf(targets, target, value)),
  );
}

export function updateAnnotation(document: GraphDocument, id: string, change: Partial<Annotation>): GraphDocument {
  const annotations = document.annotations?.map((other) => (other.id === id ? { ...other, ...change } : other));
  return { ...document, annotations };
}

type Target = Control['targets'][number];

export function controlOf({ controls }: GraphDocument, { node, param }: Target): Control | undefined {
  return controls.find(({ targets }) => targets.some((target) => target.node === node && target.param === param));
}

/** Makes a parameter a control, or takes it out of the one that it is in. */
export function toggleControl(document: GraphDocument, target: Target, label: string): GraphDocument {
  const bound = controlOf(document, target);
  if (!bound) {
    const name = freeName(target.param, new Set(document.controls.map((control) => control.name)));
    return { ...document, controls: [...document.controls, { name, label, targets: [target] }] };
  }
  const targets = bound.targets.filter(({ node, param }) => node !== target.node || param !== target.param);
  const controls = document.controls.map((control) => (control === bound ? { ...bound, targets } : control));
  return { ...document, controls: controls.filter((control) => control.targets.length > 0) };
}

function sameRecipes(a: GraphNode[], b: GraphNode[]): boolean {
  const fields = ['id', 'type', 'params', 'inputs', 'bypassed'] as const;
  return a.length === b.length && a.every((node, i) => fields.every((field) => node[field] === b[i][field]));
}

/** Whether an edit went beyond titles, positions and notes. */
export function computesDifferently(a: GraphDocument, b: GraphDocument): boolean {
  const these = a.groups ?? [];
  const those = b.groups ?? [];
  const sameGroups =
    these.length === those.length &&
    these.every((group, i) => group.controls === those[i].controls && sameRecipes(group.nodes, those[i].nodes));
  return !sameGroups || a.controls !== b.controls || !sameRecipes(a.nodes, b.nodes);
}
