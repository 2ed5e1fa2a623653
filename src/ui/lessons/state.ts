// Playing and writing the document's lesson.
import { create } from 'zustand';
import { setParam, withSettings } from '../../graph-runtime/document/edit.ts';
import type { GraphDocument, LessonStep } from '../../graph-runtime/document/schema.ts';
import { own } from '../../graph-runtime/node-api/spec.ts';
import { editDocument, useDocument } from '../documents/document.ts';
import { evaluate } from '../engine/engine.ts';
import { select } from '../graph/flow-state.ts';
import { useWorkspace } from '../shell/workspace.ts';

type Change = NonNullable<LessonStep['change']>;

interface LessonState {
  /** The index of the current step. Undefined while the lesson is closed. */
  step: number | undefined;
  writing: boolean;
  /** While a change is being recorded: the document before it. */
  before: GraphDocument | undefined;
}

const CLOSED = { step: undefined, writing: false, before: undefined };

export const useLesson = create<LessonState>(() => CLOSED);

function stepsNow(): LessonStep[] {
  return useDocument.getState().document.lesson ?? [];
}

export function closeLesson(): void {
  useLesson.setState(CLOSED);
}

/** The viewer shows the step's first node. */
export function goToStep(step: number): void {
  if (useDocument.getState().path.length > 0) useDocument.setState({ path: [] });
  useLesson.setState({ step, before: undefined });
  useWorkspace.setState({ pinned: undefined });
  select(...(stepsNow().at(step)?.nodes.slice(0, 1) ?? []));
}

/** Call when a document has been opened. */
export function startLesson(): void {
  closeLesson();
  if (stepsNow().length > 0) goToStep(0);
}

export function writeLesson(): void {
  if (stepsNow().length === 0) changeSteps(() => [{ text: '', nodes: [] }]);
  useLesson.setState(({ step = 0 }) => ({ step, writing: true }));
}

export function changeSteps(change: (steps: LessonStep[]) => LessonStep[], gesture?: symbol): void {
  editDocument((document) => ({ ...document, lesson: change(document.lesson ?? []) }), gesture);
}

export function changeStep(index: number, change: Partial<LessonStep>, gesture?: symbol): void {
  changeSteps((steps) => steps.with(index, { ...steps[index], ...change }), gesture);
}



export function tryChange({ settings }: Change): void {
  editDocument((document) => withSettings(document, settings));
  void evaluate('run');
}

export function startRecording(): void {
  useLesson.setState({ before: useDocument.getState().document });
}

/** Stores the changed parameters as the step's change, and restores their earlier values. */
export function finishRecording(index: number): void {
  const earlier = new Map(useLesson.getState().before?.nodes.map(({ id, params }) => [id, params]));
  const changed = useDocument.getState().document.nodes.flatMap(({ id, params }) =>
    Object.entries(earlier.has(id) ? params : {})
      .map(([param, value]) => ({ node: id, param, value, was: own(earlier.get(id) ?? {}, param) }))
      .filter(({ value, was }) => JSON.stringify(value) !== JSON.stringify(was)),
  );
  useLesson.setState({ before: undefined });
  if (changed.length === 0) return;
  const gesture = Symbol('recording');
  editDocument((document) => changed.reduce((next, { node, param, was }) => setParam(next, node, param, was), document), gesture);
  const settings = changed.map(({ node, param, value }) => ({ node, param, value }));
  changeStep(index, { change: { label: stepsNow()[index].change?.label ?? 'Try it', settings } }, gesture);
}

/** Whether the current step highlights a node. */
export function useHighlighted(id: string): boolean {
  const step = useLesson((state) => state.step);
  return useDocument(({ document, path }) => step !== undefined && path.length === 0 && document.lesson?.at(step)?.nodes.includes(id) === true);
}
