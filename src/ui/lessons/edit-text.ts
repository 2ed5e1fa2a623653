// A lesson's edits in words.
import { asMade, changesNothing, isPossible, isSatisfied } from '../../graph-runtime/document/lesson.ts';
import type { GraphDocument, LessonEdit } from '../../graph-runtime/document/schema.ts';
import { isAsset, type ParamSpec, type ParamValue } from '../../graph-runtime/node-api/params.ts';
import { type Catalog, inputsOf, own, paramSpec } from '../../graph-runtime/node-api/spec.ts';

function valueText(value: ParamValue, spec: ParamSpec | undefined): string {
  if (typeof value === 'string') return (spec?.kind === 'choice' && own(spec.options, value)) || value || 'nothing';
  if (typeof value === 'number') return String(value);
  if (isAsset(value)) return value.name;
  if (!Array.isArray(value) || value.length === 0) return spec?.kind === 'names' ? 'the default' : 'none';
  return spec?.kind === 'names' ? value.join(', ') : 'what was chosen in the viewer';
}

/** A node's main choice or its own switch goes by the node's title alone. */
export function settingName(title: string, label: string): string {
  return label === title || label === 'On' ? title : `${title} › ${label}`;
}

export function describeEdit({ nodes }: GraphDocument, edit: LessonEdit, catalog: Catalog): string {
  const titleOf = (id: string): string => {
    const node = nodes.find((other) => other.id === id);
    return node ? node.title || (catalog.get(node.type)?.title ?? node.type) : `${id} (deleted)`;
  };
  const node = nodes.find(({ id }) => id === edit.node);
  const spec = node && catalog.get(node.type);
  const title = titleOf(edit.node);
  if ('bypassed' in edit) return edit.bypassed ? `Bypass ${title}` : `Stop bypassing ${title}`;
  if ('input' in edit) {
    const input = `${title} › ${(spec && own(inputsOf(spec, node), edit.input)?.label) ?? edit.input}`;
    return edit.to ? `Wire ${titleOf(edit.to.node)} into ${input}` : `Remove the wire into ${input}`;
  }
  const param = spec && paramSpec(spec, edit.param);
  const setting = settingName(title, param?.label ?? edit.param);
  if (typeof edit.to === 'boolean') return `Switch ${setting} ${edit.to ? 'on' : 'off'}`;
  return `Set ${setting} to ${valueText(edit.to, param)}`;
}

/** What to tell a learner whose task is not done. Empty until they have tried something. */
export function feedbackOn(document: GraphDocument, edits: LessonEdit[], catalog: Catalog): string {
  if (!edits.every((edit) => isPossible(document, edit)))
    return 'A node that this step needs has been deleted. Undo brings it back.';
  const open = edits.filter((edit) => !isSatisfied(document, edit, catalog));
  for (const edit of open) {
    const made = asMade(document, edit, catalog);
    if ('bypassed' in edit || changesNothing(made)) continue;
    if ('input' in made) return made.to ? 'Not yet: that input needs another wire.' : 'Now wire that input.';
    if ('param' in made && typeof made.to === 'number' && typeof edit.to === 'number')
      return `Not yet: try a ${made.to < edit.to ? 'higher' : 'lower'} value.`;
    return 'Not yet: that is not what the step asks for.';
  }
  return open.length < edits.length ? `${edits.length - open.length} of ${edits.length} changes made.` : '';
}
