// Writing the document's lesson.
import { editsBetween, undoDemonstration } from '../../graph-runtime/document/demonstration.ts';
import { asMade, atStep, changesNothing, keyOf, reversed, withEdits } from '../../graph-runtime/document/lesson.ts';
import type { GraphDocument, LessonStep } from '../../graph-runtime/document/schema.ts';
import { editDocument, useDocument } from '../documents/document.ts';
import { notify } from '../shell/notify.ts';
import { catalogNow, goToStep, playLesson, type Recording, showStep, stepsNow, useLesson } from './state.ts';

export const EMPTY_STEP: LessonStep = { text: '', nodes: [] };

export function writeLesson(): void {
  if (stepsNow().length === 0) editDocument((document) => ({ ...document, lesson: [EMPTY_STEP] }));
  playLesson('writing', Math.min(useLesson.getState().step ?? 0, stepsNow().length - 1));
}

/** Replaces the steps, and opens the one at `index`. */
export function setSteps(lesson: LessonStep[], index: number): void {
  // From the first step's start, so that a deleted step leaves nothing of its change behind.
  const gesture = Symbol('steps');
  editDocument((document) => ({ ...atStep(document, 0, catalogNow()), lesson }), gesture);
  if (lesson.length === 0) return;
  editDocument((document) => atStep(document, index, catalogNow()), gesture);
  goToStep(index);
}

function withStep(document: GraphDocument, index: number, change: Partial<LessonStep>): GraphDocument {
  return { ...document, lesson: document.lesson?.map((step, i) => (i === index ? { ...step, ...change } : step)) };
}

export function changeStep(index: number, change: Partial<LessonStep>, gesture?: symbol): void {
  editDocument((document) => withStep(document, index, change), gesture);
}

/** A recording of the setup goes on from the setup that the step has. */
export function startRecording(index: number, field: Recording['field']): void {
  goToStep(index);
  const { document } = useDocument.getState();
  const undone = field === 'setup' ? (stepsNow()[index].setup ?? []).map(reversed) : [];
  useLesson.setState({ recording: { field, before: withEdits(document, undone, catalogNow()) } });
}

export function cancelRecording(index: number): void {
  const { recording } = useLesson.getState();
  const catalog = catalogNow();
  if (recording)
    editDocument((document) => atStep(undoDemonstration(recording.before, document, catalog), index, catalog));
  showStep(index);
}

/** Stores what was changed in the step, and returns the graph to the step's start. */
export function finishRecording(index: number): void {
  const { recording } = useLesson.getState();
  if (!recording) return;
  const { field, before } = recording;
  const { document: after } = useDocument.getState();
  const catalog = catalogNow();
  const step = stepsNow()[index];
  const edits = editsBetween(before, after, catalog);
  const settings = edits.flatMap((edit) => ('param' in edit ? { node: edit.node, param: edit.param, value: edit.to } : []));
  const problem =
    field === 'change' && settings.length < edits.length
      ? 'A button can only change settings. For a wire or a bypass, let the learner make the change or predict.'
      : field !== 'setup' && edits.length === 0
        ? 'No setting, wire or bypass has changed yet. A change inside a group is not recorded.'
        : undefined;
  if (problem) return notify({ kind: 'hint', message: problem });
  const setUp = new Set(edits.map(keyOf));
  const changes: Record<Recording['field'], Partial<LessonStep>> = {
    change: { change: { label: step.change?.label ?? 'Try it', settings } },
    solution: { solution: edits },
    setup: {
      setup: edits,
      // The task now starts from what the setup leaves.
      solution: step.solution
        ?.map((edit) => (setUp.has(keyOf(edit)) ? reversed(asMade(after, reversed(edit), catalog)) : edit))
        .filter((edit) => !changesNothing(edit)),
    },
  };
  const nodes = step.nodes.length > 0 ? step.nodes : [...new Set(edits.map(({ node }) => node))];
  editDocument(() =>
    atStep(withStep(undoDemonstration(before, after, catalog), index, { ...changes[field], nodes }), index, catalog),
  );
  showStep(index);
}
