// A group as a node of the user's library.
import { emptyDocument } from '../document/edit.ts';
import type { GraphDocument } from '../document/schema.ts';
import { controlValues, groupsByType, typeOfGroup, withoutUnusedGroups } from './definitions.ts';

/**
 * A document of one node, whose group is `inside`: the graph within a group node, as `graphAt` gives it. The values that
 * it has there become the node's defaults. `type` is that of the group node.
 */
export function nodeDocument(inside: GraphDocument, type: string): GraphDocument {
  const { title, description, controls, nodes, annotations, groups = [] } = inside;
  const id = groupsByType(inside).get(type)?.id ?? 'group';
  const group = { id, title, description, controls, nodes, annotations };
  return withoutUnusedGroups({
    ...emptyDocument(),
    title,
    nodes: [{ id: 'group', type, version: 1, position: [0, 0], params: controlValues(group), inputs: {} }],
    groups: groups.map((other) => (typeOfGroup(other) === type ? group : other)),
  });
}
