// The edits of a lesson's steps: making them, checking them, and the graph that each step starts from.
import { type Catalog, own, paramSpec } from '../node-api/spec.ts';
import { connect, disconnect, setParam, updateNode } from './edit.ts';
import { type GraphDocument, type GraphNode, INTERACTIVE_FIELDS, type LessonEdit, type LessonStep } from './schema.ts';

/** The fields of format 2 that a step uses, in a fixed order. An empty text or list is not a use. */
export function interactiveFieldsOf(step: LessonStep): Partial<LessonStep> {
  const fields = INTERACTIVE_FIELDS.map((field) => [field, step[field]] as const);
  return Object.fromEntries(fields.filter(([, value]) => (Array.isArray(value) ? value.length > 0 : value)));
}

export function isInteractive(steps: LessonStep[] = []): boolean {
  return steps.some((step) => Object.keys(interactiveFieldsOf(step)).length > 0);
}

export function editsOf({ setup = [], solution = [] }: LessonStep): LessonEdit[] {
  return [...setup, ...solution];
}

/** Names what an edit changes. Edits of the same parameter, input or bypass have the same key. */
export function keyOf(edit: LessonEdit): string {
  return edit.node + ('param' in edit ? `.${edit.param}` : 'input' in edit ? `<${edit.input}` : '');
}

export function reversed(edit: LessonEdit): LessonEdit {
  if ('param' in edit) return { node: edit.node, param: edit.param, from: edit.to, to: edit.from };
  return 'input' in edit ? { ...edit, from: edit.to, to: edit.from } : { ...edit, bypassed: !edit.bypassed };
}

function nodeOf({ nodes }: GraphDocument, id: string): GraphNode | undefined {
  return nodes.find((node) => node.id === id);
}

/** False if the edit names a node that has been deleted. */
export function isPossible(document: GraphDocument, edit: LessonEdit): boolean {
  const ids = 'input' in edit && edit.to ? [edit.node, edit.to.node] : [edit.node];
  return ids.every((id) => nodeOf(document, id));
}

/** The edit, with what the graph has now as its `to`. */
export function asMade(document: GraphDocument, edit: LessonEdit, catalog: Catalog): LessonEdit {
  const node = nodeOf(document, edit.node);
  if (!node) return edit;
  if ('input' in edit) return { ...edit, to: own(node.inputs, edit.input) ?? null };
  if ('bypassed' in edit) return { ...edit, bypassed: node.bypassed === true };
  const spec = catalog.get(node.type);
  const fallback = (spec && paramSpec(spec, edit.param)?.default) ?? null;
  return { ...edit, to: Object.hasOwn(node.params, edit.param) ? node.params[edit.param] : fallback };
}

/** Equal for edits that leave the same. White space in a text and the order of a list of names do not count. */
function outcomeOf(edit: LessonEdit): string {
  if ('bypassed' in edit) return String(edit.bypassed);
  if ('input' in edit) return edit.to ? `${edit.to.node}.${edit.to.port}` : '';
  const { to } = edit;
  if (typeof to === 'string') return JSON.stringify(to.replace(/(?<!\w)\s+|\s+(?!\w)/g, ''));
  return JSON.stringify(Array.isArray(to) && to.every((item) => typeof item === 'string') ? to.toSorted() : to);
}

export function changesNothing(edit: LessonEdit): boolean {
  return outcomeOf(edit) === outcomeOf(reversed(edit));
}

/** Whether the graph has the edit's `to`, or a number in its range. */
export function isSatisfied(document: GraphDocument, edit: LessonEdit, catalog: Catalog): boolean {
  if (!isPossible(document, edit)) return false;
  const made = asMade(document, edit, catalog);
  if ('param' in made && made.range)
    return typeof made.to === 'number' && made.to >= made.range[0] && made.to <= made.range[1];
  return outcomeOf(made) === outcomeOf(edit);
}

/** Passes over the edits that are impossible or already made, so with none left it returns `document` itself. */
export function withEdits(document: GraphDocument, edits: LessonEdit[], catalog: Catalog): GraphDocument {
  return edits.reduce((next, edit) => {
    if (!isPossible(next, edit) || outcomeOf(asMade(next, edit, catalog)) === outcomeOf(edit)) return next;
    if ('param' in edit) return setParam(next, edit.node, edit.param, edit.to);
    if ('bypassed' in edit) return updateNode(next, edit.node, () => ({ bypassed: edit.bypassed || undefined }));
    const input = { node: edit.node, port: edit.input };
    return edit.to ? connect(next, edit.to, input) : disconnect(next, input);
  }, document);
}

/**
 * One edit for each thing that any step edits, which together give the graph that a step starts from: later steps undone,
 * earlier ones solved, and its own setup made. So a step is the same however the learner came to it.
 */
export function startEdits(steps: LessonStep[], index: number): LessonEdit[] {
  const { setup = [], solution = [] } = steps[index];
  const inOrder = [
    ...steps.slice(index).flatMap(editsOf).reverse().map(reversed),
    ...steps.slice(0, index).flatMap(editsOf),
    ...setup,
    ...solution.map(reversed),
  ];
  return [...new Map(inOrder.map((edit) => [keyOf(edit), edit])).values()];
}

/** The document as a step starts. What no step edits stays as it is. */
export function atStep(document: GraphDocument, index: number, catalog: Catalog): GraphDocument {
  const { lesson = [] } = document;
  return index < lesson.length ? withEdits(document, startEdits(lesson, index), catalog) : document;
}
