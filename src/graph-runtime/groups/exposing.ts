// Choosing the controls of a graph that is saved as a preset or a node.
import { controlOf, setParam, toggleControl } from '../document/edit.ts';
import type { Control, Graph, GraphDocument } from '../document/schema.ts';
import type { ParamSpec } from '../node-api/params.ts';
import { type Catalog, own, paramsOf, paramValues } from '../node-api/spec.ts';
import { editAt, graphAt } from './inside.ts';

/** A parameter that is not a control yet. */
export interface FreeSetting {
  /** The ids of the group nodes that it lies within. */
  path: string[];
  node: string;
  param: string;
  spec: ParamSpec;
  /** The titles of those groups, and of its node. */
  titles: string[];
}

export interface ControlChoice {
  label: string;
  /** One of the graph's controls, by name, or a parameter that becomes one. */
  source: string | FreeSetting;
}

/** These are set by painting, dragging or running, and not in a field. */
const WITHOUT_FIELD = ['history', 'strokes', 'points', 'picks', 'files'];

/** The parameters that apply and are bound to no control, in the graph and in its groups at any depth. */
export function freeSettings(
  document: GraphDocument,
  catalog: Catalog,
  path: string[] = [],
  outer: string[] = [],
): FreeSetting[] {
  const graph = graphAt(document, path);
  if (!graph) return [];
  return graph.nodes.flatMap((node) => {
    const declared = catalog.get(node.type);
    if (!declared) return [];
    const titles = [...outer, node.title || declared.title];
    const values = paramValues(declared, node);
    const settings = Object.entries(paramsOf(declared, node))
      .filter(([param, { kind }]) => !WITHOUT_FIELD.includes(kind) && !controlOf(graph, { node: node.id, param }))
      .filter(([, { when = {} }]) => Object.entries(when).every(([other, allowed]) => allowed.includes(values[other])))
      .map(([param, spec]) => ({ path, node: node.id, param, spec, titles }));
    const inner = node.type.startsWith('group:') ? freeSettings(document, catalog, [...path, node.id], titles) : [];
    return [...settings, ...inner];
  });
}

/** A parameter within groups becomes a control of each of them, from the innermost out. */
function expose(document: GraphDocument, setting: FreeSetting, label: string): [GraphDocument, Control | undefined] {
  const { path, node, param, spec } = setting;
  const target = { node, param };
  let control: Control | undefined;
  const next = editAt(document, path, (graph) => {
    const value = own(graph.nodes.find(({ id }) => id === node)?.params ?? {}, param);
    const written = value === undefined ? setParam(graph, node, param, spec.default) : graph;
    const bound = controlOf(written, target) ? written : toggleControl(written, target, label);
    control = controlOf(bound, target);
    return bound;
  });
  if (path.length === 0 || !control) return [next, control];
  // Another use of the group may have been given this control already, so this use's value is written out.
  const value = own(graphAt(next, path)?.nodes.find(({ id }) => id === node)?.params ?? {}, param) ?? spec.default;
  const outer = { path: path.slice(0, -1), node: path[path.length - 1], param: control.name };
  return expose(next, { ...setting, ...outer, spec: { ...spec, default: value } as ParamSpec }, label);
}

/** The names that nodes such as a Sweep refer to. A control of one of these names must stay. */
export function namedSettings({ nodes }: Graph, catalog: Catalog): unknown[] {
  return nodes.flatMap(({ type, params }) =>
    Object.entries(catalog.get(type)?.params ?? {}).flatMap(([name, spec]) =>
      spec.kind === 'text' && spec.namesSetting ? [own(params, name) ?? spec.default] : [],
    ),
  );
}

export function choicesOf({ controls }: Graph): ControlChoice[] {
  return controls.map(({ name, label }) => ({ label, source: name }));
}

/** The document with just these controls, in this order. No value changes. */
export function withControls(document: GraphDocument, choices: ControlChoice[]): GraphDocument {
  let next = {
    ...document,
    controls: document.controls.filter(({ name }) => choices.some(({ source }) => source === name)),
  };
  const controls = choices.flatMap(({ label, source }) => {
    let control = next.controls.find(({ name }) => name === source);
    if (typeof source !== 'string') [next, control] = expose(next, source, label);
    return control ? { ...control, label } : [];
  });
  return { ...next, controls };
}
