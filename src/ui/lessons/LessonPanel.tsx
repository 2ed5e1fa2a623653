import { ChevronLeft, ChevronRight, FlaskConical, Pencil, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { useDocument } from '../documents/document.ts';
import { IconButton } from '../widgets/IconButton.tsx';
import { closeLesson, goToStep, tryChange, useLesson } from './state.ts';
import { StepEditor } from './StepEditor.tsx';

export function LessonPanel(): ReactNode {
  const { step: wanted, writing } = useLesson();
  const steps = useDocument(({ document }) => document.lesson);
  if (wanted === undefined || !steps?.length) return null;
  const index = Math.min(wanted, steps.length - 1);
  const { text, change } = steps[index];
const last = index === steps.length - 1;
  return (
    <section className="lesson" aria-label="Lesson">
      <div className="panel-bar">
        <h2>
          Step {index + 1} of {steps.length}
        </h2>
        <span className="muted" />
        <IconButton icon={Pencil} label="Edit the lesson" aria-pressed={writing} onClick={() => useLesson.setState({ writing: !writing, before: undefined })} />
        <IconButton icon={X} label="Close the lesson" onClick={closeLesson} />
      </div>
      {writing ? <StepEditor key={index} steps={steps} index={index} /> : <p aria-live="polite">{text}</p>}
      <div className="actions">
        {change && !writing && (
          <button className="button try" onClick={() => tryChange(change)}>
            <FlaskConical /> <span>{change.label}</span>
          </button>
        )}
        <button className="button back" disabled={index === 0} onClick={() => goToStep(index - 1)}>
          <ChevronLeft /> Back
        </button>
        <button className="button primary" onClick={() => (last ? closeLesson() : goToStep(index + 1))}>
          {last ? 'Done' : 'Next'} {!last && <ChevronRight />}
        </button>
      </div>
    </section>
  );
}
