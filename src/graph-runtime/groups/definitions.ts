// A group is a graph that a document uses as a node. Nodes of two special types inside it stand for its ports.
import { controlValue, settingOf } from '../document/controls.ts';
import { DocumentError } from '../document/errors.ts';
import { type Graph, type GraphDocument, type GraphNode, type Group, MAX_NODES } from '../document/schema.ts';
import type { ParamValue } from '../node-api/params.ts';
import { own } from '../node-api/spec.ts';

export const GROUP_INPUT = 'group-input';
export const GROUP_OUTPUT = 'group-output';
/** The name of the only port of a Group input or Group output node. */
export const THROUGH = 'value';

export const MAX_GROUP_DEPTH = 16;

export function typeOfGroup({ id }: Pick<Group, 'id'>): string {
  return `group:${id}`;
}

export function groupsByType({ groups = [] }: Pick<GraphDocument, 'groups'>): Map<string, Group> {
  return new Map(groups.map((group) => [typeOfGroup(group), group]));
}

/** The groups that some nodes are, or contain. */
export function groupsUsedBy(nodes: GraphNode[], document: Pick<GraphDocument, 'groups'>): Group[] {
  const groups = groupsByType(document);
  const types = new Set(nodes.map(({ type }) => type));
  for (const type of types) for (const node of groups.get(type)?.nodes ?? []) types.add(node.type);
  return [...groups.values()].filter((group) => types.has(typeOfGroup(group)));
}

export function withoutUnusedGroups(document: GraphDocument): GraphDocument {
  const groups = document.groups && groupsUsedBy(document.nodes, document);
  return groups?.length === document.groups?.length ? document : { ...document, groups };
}

/**
 * Refuses groups that contain themselves, lie too deep or unfold to too many nodes, without unfolding any.
 * Returns the nodes that the document, and each group, unfolds to.
 */
export function checkGroups(document: GraphDocument): ReadonlyMap<Graph, { count: number }> {
  const groups = groupsByType(document);
  const measured = new Map<Graph, { count: number; depth: number }>();
  const tooDeep = (): Error => new DocumentError(`Groups may lie at most ${MAX_GROUP_DEPTH} deep within each other.`);
  const measure = (graph: Graph, path: Graph[]): { count: number; depth: number } => {
    if (path.includes(graph)) throw new DocumentError(`The group "${graph.title}" would contain itself.`);
    if (path.length > MAX_GROUP_DEPTH + 1) throw tooDeep();
    const size = measured.get(graph) ?? { count: graph.nodes.length, depth: 0 };
    for (const { type } of measured.has(graph) ? [] : graph.nodes) {
      const group = groups.get(type);
      const inner = group && measure(group, [...path, graph]);
      if (inner) Object.assign(size, { count: size.count + inner.count, depth: Math.max(size.depth, inner.depth + 1) });
    }
    if (size.depth > MAX_GROUP_DEPTH) throw tooDeep();
    if (size.count > MAX_NODES)
      throw new DocumentError(`A graph may have at most ${MAX_NODES} nodes, counting those inside its groups.`);
    measured.set(graph, size);
    return size;
  };
  for (const graph of [document, ...groups.values()]) measure(graph, []);
  return measured;
}

export function controlValues({ controls, nodes }: Graph): Record<string, ParamValue> {
  const entries = controls.flatMap((control) => {
    const value = controlValue(nodes, control);
    return value === undefined ? [] : [[control.name, value] as const];
  });
  return Object.fromEntries(entries);
}

/** A group's graph with its controls set to the parameters of one node that uses it. */
export function withValues(group: Group, values: GraphNode['params']): Group {
  const changes = new Map<string, GraphNode['params']>();
  for (const { name, targets } of group.controls) {
    const value = own(values, name);
    if (value === undefined) continue;
    for (const setting of targets.map((target) => settingOf(targets, target, value)))
      changes.set(setting.node, { ...changes.get(setting.node), [setting.param]: setting.value });
  }
  const nodes = group.nodes.map((node) => {
    const params = changes.get(node.id) ?? {};
    const same = Object.entries(params).every(([name, value]) => own(node.params, name) === value);
    return same ? node : { ...node, params: { ...node.params, ...params } };
  });
  return { ...group, nodes };
}
