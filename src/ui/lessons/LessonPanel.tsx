import './steps.css';
import { Image, Pencil, Presentation, RotateCcw, X } from 'lucide-react';
import { lazy, type ReactNode, useEffect } from 'react';
import { isInteractive } from '../../graph-runtime/document/lesson.ts';
import { useDocument } from '../documents/document.ts';
import { fitGraph } from '../graph/placement.ts';
import { currentLayout, useLayout } from '../shell/layout.ts';
import { useWorkspace } from '../shell/workspace.ts';
import { IconButton } from '../widgets/IconButton.tsx';
import { asksSomething, closeLesson, restartStep, showStep, stepsNow, useLesson } from './state.ts';
import { StepBody } from './StepBody.tsx';
import { StepDots, StepNavigation } from './StepNavigation.tsx';
import { writeLesson } from './writing.ts';

const StepEditor = lazy(() => import('./StepEditor.tsx'));

/** Fits the graph into the room that the panel leaves. For a wire to be drawn, it fits the step's nodes alone. */
function useFittedGraph(index: number, layout: string): void {
  useEffect(() => {
    const { nodes = [], solution = [], question } = stepsNow().at(index) ?? {};
    const ends = solution.flatMap((edit) => ('input' in edit && !question ? [edit.node, edit.to?.node ?? edit.node] : []));
    if (currentLayout() !== 'graph') return undefined;
    const writing = useLesson.getState().mode === 'writing';
    // The canvas learns its new size in the next frame.
    const frame = requestAnimationFrame(() => fitGraph(ends.length > 0 && !writing ? [...ends, ...nodes] : undefined));
    return (): void => cancelAnimationFrame(frame);
  }, [index, layout]);
}

/** The lesson, below the graph. */
export default function LessonPanel({ index }: { index: number }): ReactNode {
  const { mode, viewing } = useLesson();
  const layout = useLayout();
  const steps = useDocument(({ document }) => document.lesson) ?? [];
  useFittedGraph(isInteractive(steps) ? index : 0, mode + layout);
  if (index >= steps.length) return null;
  if (mode === 'writing') return <StepEditor steps={steps} index={index} />;
  return (
    <section className="lesson" aria-label="Lesson" data-interactive={steps.some(asksSomething)}>
      <div className="panel-bar">
        <h2 aria-live="polite">
          Step {index + 1} of {steps.length}
        </h2>
        <StepDots steps={steps} index={index} />
        <span className="muted" />
        {!viewing && steps[index].view && (
          <button className="button quiet" onClick={() => showStep(index)}>
            <Image /> The step's picture
          </button>
        )}
        {asksSomething(steps[index]) && (
          <IconButton icon={RotateCcw} label="Start this step again" onClick={() => restartStep(index)} />
        )}
        <IconButton icon={Presentation} label="Present" onClick={() => useWorkspace.setState({ presenting: true })} />
        {mode === 'trying' ? (
          <button className="button" onClick={writeLesson}>
            <Pencil /> Back to writing
          </button>
        ) : (
          <IconButton icon={Pencil} label="Edit the lesson" onClick={writeLesson} />
        )}
        <StepNavigation steps={steps} index={index} />
        <IconButton icon={X} label="Close the lesson" onClick={closeLesson} />
      </div>
      <StepBody key={index} steps={steps} index={index} />
    </section>
  );
}
