import './steps.css';
import { Presentation, X } from 'lucide-react';
import { type ReactNode, useEffect, useRef } from 'react';
import { useDocument } from '../documents/document.ts';
import { useWorkspace } from '../shell/workspace.ts';
import { IconButton } from '../widgets/IconButton.tsx';
import { closeLesson } from './state.ts';
import { StepBody } from './StepBody.tsx';
import { StepNavigation } from './StepNavigation.tsx';

/** The lesson in the embedded view, in place of the controls. */
export default function EmbeddedLesson({ index }: { index: number }): ReactNode {
  const steps = useDocument(({ document }) => document.lesson) ?? [];
  const section = useRef<HTMLElement>(null);
  useEffect(() => void section.current?.parentElement?.scrollTo({ top: 0 }), [index]);
  return (
    <section ref={section} className="embed-lesson" aria-label="Lesson">
      <div className="panel-bar">
        <h2 aria-live="polite">
          Step {index + 1} of {steps.length}
        </h2>
        <span className="muted" />
        <IconButton icon={Presentation} label="Present" onClick={() => useWorkspace.setState({ presenting: true })} />
        <StepNavigation steps={steps} index={index} />
        <IconButton icon={X} label="Close the lesson" onClick={closeLesson} />
      </div>
      <StepBody key={index} steps={steps} index={index} />
    </section>
  );
}
