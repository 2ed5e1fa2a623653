// Playing the document's lesson.
import { create } from 'zustand';
import { createJSONStorage, persist } from 'zustand/middleware';
import { withSettings } from '../../graph-runtime/document/edit.ts';
import {
  asMade,
  atStep,
  isInteractive,
  isPossible,
  isSatisfied,
  reversed,
  withEdits,
} from '../../graph-runtime/document/lesson.ts';
import type { GraphDocument, LessonEdit, LessonStep, LessonView } from '../../graph-runtime/document/schema.ts';
import { catalogOf } from '../../graph-runtime/groups/catalog.ts';
import type { Catalog } from '../../graph-runtime/node-api/spec.ts';
import { editDocument, useDocument } from '../documents/document.ts';
import { builtInCatalog } from '../documents/scope.ts';
import { evaluate } from '../engine/engine.ts';
import { select } from '../graph/flow-state.ts';
import { useSettings } from '../shell/settings.ts';
import { useWorkspace } from '../shell/workspace.ts';
import { closeStepView, openStepView } from '../stepping/step-store.ts';
import { local } from '../storage/web-storage.ts';

/** How a step's question was answered or its task done. */
export interface Outcome {
  choice?: number;
  /** The solution, with the learner's own values. */
  edits: LessonEdit[];
  /** The learner asked for the answer. */
  shown?: boolean;
}

export interface Recording {
  field: 'setup' | 'solution' | 'change';
  before: GraphDocument;
}

interface LessonState {
  /** The index of the current step. Undefined while the lesson is closed. */
  step: number | undefined;
  /** By the step's index. */
  outcomes: Record<number, Outcome | undefined>;
  /** The viewer shows the step's view. Selecting or pinning a node ends that. */
  viewing: boolean;
  /** `trying` is learning, by the author. */
  mode: 'learning' | 'writing' | 'trying';
  recording: Recording | undefined;
}

const CLOSED: LessonState = { step: undefined, outcomes: {}, viewing: false, mode: 'learning', recording: undefined };

export const useLesson = create<LessonState>(() => CLOSED);

/** Where the last stored document's lesson was left, for a reload. */
const useBookmark = create<{ id?: string; step?: number }>()(
  persist(() => ({}), { name: 'texloom-lesson', storage: createJSONStorage(() => local) }),
);

export function stepsNow(): LessonStep[] {
  return useDocument.getState().document.lesson ?? [];
}

export function catalogNow(): Catalog {
  return catalogOf(useDocument.getState().document, builtInCatalog());
}

/** Undo may have removed the step that was open, and then it is the last. */
export function indexAmong(steps: LessonStep[] = [], step: number | undefined): number | undefined {
  return step === undefined || steps.length === 0 ? undefined : Math.min(step, steps.length - 1);
}

export function useStepIndex(): number | undefined {
  const step = useLesson((state) => state.step);
  return useDocument(({ document }) => indexAmong(document.lesson, step));
}

/** Whether a step has a question or a task. */
export function asksSomething({ question, solution = [] }: LessonStep): boolean {
  return question !== undefined || solution.length > 0;
}

export function viewOf(step: LessonStep | undefined, done: boolean): LessonView | undefined {
  return (done ? step?.resultView : undefined) ?? step?.view;
}

let expandedViewer = false;

/** Makes the viewer large for a view of many pictures. It makes it small again only if it made it large. */
function expandViewer(wanted: boolean): void {
  const { viewerExpanded } = useWorkspace.getState();
  if (wanted || expandedViewer) useWorkspace.setState({ viewerExpanded: wanted });
  expandedViewer = wanted && (expandedViewer || !viewerExpanded);
}

export function closeLesson(): void {
  expandViewer(false);
  closeStepView();
  useLesson.setState(CLOSED);
  useWorkspace.setState({ presenting: false });
}

/** Selects the step's first node, and gives the viewer to the step. */
export function showStep(index: number): void {
  if (useDocument.getState().path.length > 0) useDocument.setState({ path: [] });
  useWorkspace.setState({ pinned: undefined });
  select(...(stepsNow().at(index)?.nodes.slice(0, 1) ?? []));
  useLesson.setState({ step: index, viewing: true, recording: undefined });
  const { outcomes, mode } = useLesson.getState();
  const view = viewOf(stepsNow().at(index), outcomes[index] !== undefined);
  if (view?.step === undefined) closeStepView();
  else openStepView(view.node, view.step, { expand: false });
  expandViewer(mode !== 'writing' && (view?.step !== undefined || view?.entry !== undefined));
}

/** Gives the graph the step's start, or its end if it has been done. */
export function goToStep(index: number): void {
  const { outcomes, mode } = useLesson.getState();
  const catalog = catalogNow();
  // No step is open while the graph changes, so that the change counts for none.
  useLesson.setState({ step: undefined });
  editDocument((document) => withEdits(atStep(document, index, catalog), outcomes[index]?.edits ?? [], catalog));
  showStep(index);
  const { id } = useDocument.getState();
  if (id) useBookmark.setState({ id, step: index });
  if (mode !== 'writing' && isInteractive(stepsNow())) void evaluate('run');
}

function setOutcome(index: number, outcome: Outcome | undefined): void {
  useLesson.setState(({ outcomes }) => ({ outcomes: { ...outcomes, [index]: outcome } }));
}

export function restartStep(index: number): void {
  setOutcome(index, undefined);
  goToStep(index);
}

/** Call when a document has been opened. It leaves the graph as it is. */
export function startLesson(): void {
  closeLesson();
  const { id, step } = useBookmark.getState();
  const resumes = id === useDocument.getState().id && Number.isInteger(step);
  const index = indexAmong(stepsNow(), resumes ? Math.max(0, Number(step)) : 0);
  if (index === undefined) return;
  // The simple views have no place for a lesson.
  if (!useDocument.getState().edited && !useWorkspace.getState().embedded)
    useSettings.setState({ simple: false, textureView: false });
  showStep(index);
}

/** Starts at the first step, with nothing done. */
export function playLesson(mode: LessonState['mode'] = 'learning', index = 0): void {
  useLesson.setState({ outcomes: {}, mode });
  goToStep(index);
}

function makeAndRun(edits: LessonEdit[]): void {
  editDocument((document) => withEdits(document, edits, catalogNow()));
  void evaluate('run');
}

/** Answers the step's question with `choice`, or without one gives the answer away, and makes the step's change. */
export function reveal(index: number, choice?: number): void {
  const edits = stepsNow()[index].solution ?? [];
  setOutcome(index, { choice, edits, shown: choice === undefined });
  makeAndRun(edits);
  showStep(index);
}

/** Undoes or redoes the change of a step that has been done. */
export function showSide(index: number, side: 'before' | 'after'): void {
  const edits = useLesson.getState().outcomes[index]?.edits ?? [];
  makeAndRun(side === 'after' ? edits : edits.map(reversed));
  showStep(index);
}

export function tryChange({ settings }: NonNullable<LessonStep['change']>): void {
  editDocument((document) => withSettings(document, settings));
  void evaluate('run');
}

/** Checks the task after an edit of something that it asks for, and runs the graph so that the learner sees the effect. */
function checkTask(document: GraphDocument, before: GraphDocument): void {
  const { step, mode, outcomes } = useLesson.getState();
  const index = indexAmong(document.lesson, step);
  if (index === undefined || mode === 'writing') return;
  const { question, solution = [] } = stepsNow()[index];
  const catalog = catalogNow();
  const edits = question ? [] : solution.filter((edit) => isPossible(document, edit));
  const [made, earlier] = [document, before].map((graph) => edits.map((edit) => asMade(graph, edit, catalog)));
  if (JSON.stringify(made) === JSON.stringify(earlier)) return;
  if (edits.every((edit) => isSatisfied(document, edit, catalog))) {
    setOutcome(index, { ...outcomes[index], edits: made });
    if (!outcomes[index]) showStep(index);
  }
  // After the editor's own evaluation of this edit, which would leave solvers waiting.
  queueMicrotask(() => void evaluate('run'));
}

useDocument.subscribe((now, before) => {
  if (now.openCount === before.openCount && now.document !== before.document) checkTask(now.document, before.document);
});

useWorkspace.subscribe(({ selected, pinned }, before) => {
  if ((selected && selected !== before.selected) || (pinned && pinned !== before.pinned))
    useLesson.setState({ viewing: false });
});

/** Whether the current step highlights a node. */
export function useHighlighted(id: string): boolean {
  const step = useLesson((state) => state.step);
  return useDocument(
    ({ document, path }) =>
      step !== undefined && path.length === 0 && document.lesson?.at(step)?.nodes.includes(id) === true,
  );
}
