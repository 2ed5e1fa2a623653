// Turns what a teacher did to a graph into the edits of a lesson's step.
import type { Catalog } from '../node-api/spec.ts';
import { asMade, changesNothing, reversed, withEdits } from './lesson.ts';
import type { GraphDocument, GraphNode, LessonEdit } from './schema.ts';

function namesOf(a: object, b: object): string[] {
  return Object.keys({ ...a, ...b });
}

/** The edits that lead from `before` to `after`, on the nodes that both have. */
export function editsBetween(before: GraphDocument, after: GraphDocument, catalog: Catalog): LessonEdit[] {
  const earlier = new Map(before.nodes.map((node) => [node.id, node]));
  return after.nodes.flatMap(({ id: node, type, params, inputs, bypassed = false }) => {
    const old = earlier.get(node);
    if (old?.type !== type) return [];
    const blanks: LessonEdit[] = [
      ...namesOf(old.params, params).map((param) => ({ node, param, from: null, to: null })),
      ...namesOf(old.inputs, inputs).map((input) => ({ node, input, from: null, to: null })),
    ];
    const edits = blanks.map((blank) => asMade(after, reversed(asMade(before, blank, catalog)), catalog));
    return [
      ...edits.filter((edit) => !changesNothing(edit)),
      ...(bypassed === (old.bypassed ?? false) ? [] : [{ node, bypassed }]),
    ];
  });
}

/** `after` with those edits undone and its deleted nodes back. Added nodes stay, for the learner to wire in. */
export function undoDemonstration(before: GraphDocument, after: GraphDocument, catalog: Catalog): GraphDocument {
  const missingFrom = <Part extends Pick<GraphNode, 'id'>>(now: Part[] = [], then: Part[] = []): Part[] =>
    then.filter(({ id }) => !now.some((part) => part.id === id));
  const deleted = missingFrom(after.nodes, before.nodes);
  const restored = deleted.length > 0 && {
    nodes: [...after.nodes, ...deleted],
    controls: before.controls,
    groups: before.groups && [...(after.groups ?? []), ...missingFrom(after.groups, before.groups)],
  };
  return withEdits({ ...after, ...restored }, editsBetween(before, after, catalog).map(reversed), catalog);
}
