// Looking into a group and changing it there. A path is the ids of group nodes, from the outermost in.
import { freeName, updateNode } from '../document/edit.ts';
import type { GraphDocument } from '../document/schema.ts';
import { own } from '../node-api/spec.ts';
import { controlValues, groupsByType, typeOfGroup, withValues } from './definitions.ts';

/** The graph at the end of a path, in the form of a document. Undefined if the path leads nowhere. */
export function graphAt(document: GraphDocument, path: readonly string[]): GraphDocument | undefined {
  const groups = groupsByType(document);
  return path.reduce<GraphDocument | undefined>((graph, id) => {
    const node = graph?.nodes.find((other) => other.id === id);
    const group = node && groups.get(node.type);
    if (!group) return undefined;
    const { title, description, controls, nodes, annotations } = withValues(group, node.params);
    return { title, description, controls, nodes, annotations, groups: document.groups };
  }, document);
}

/** Every use of the group changes with it, except in the values of its controls, which each has for itself. */
export function editAt(
  document: GraphDocument,
  path: readonly string[],
  change: (graph: GraphDocument) => GraphDocument,
): GraphDocument {
  if (path.length === 0) return change(document);
  const outerPath = path.slice(0, -1);
  const id = path[path.length - 1];
  const before = graphAt(document, path);
  const node = graphAt(document, outerPath)?.nodes.find((other) => other.id === id);
  const after = before && change(before);
  if (!node || !after || after === before) return document;
  const { groups = [], ...graph } = after;
  const next = {
    ...document,
    groups: groups.map((group) => (typeOfGroup(group) === node.type ? { id: group.id, ...graph } : group)),
  };
  const params = controlValues(graph);
  const names = [...Object.keys(params), ...Object.keys(node.params)];
  if (names.every((name) => own(params, name) === own(node.params, name))) return next;
  return editAt(next, outerPath, (outer) => updateNode(outer, id, () => ({ params })));
}

/** The document with a copy of each group along a path that is also used elsewhere, so that `editAt` changes only that use. */
export function withOwnGroups(document: GraphDocument, path: readonly string[]): GraphDocument {
  return path.reduce((next, id, depth) => {
    const outerPath = path.slice(0, depth);
    const { groups = [] } = next;
    const type = graphAt(next, outerPath)?.nodes.find((node) => node.id === id)?.type;
    const group = groups.find((other) => typeOfGroup(other) === type);
    const uses = [next, ...groups].flatMap(({ nodes }) => nodes.filter((node) => node.type === type));
    if (!group || uses.length < 2) return next;
    const copy = { ...group, id: freeName(group.id, new Set(groups.map((other) => other.id))) };
    return editAt({ ...next, groups: [...groups, copy] }, outerPath, (outer) =>
      updateNode(outer, id, () => ({ type: typeOfGroup(copy) })),
    );
  }, document);
}
