import { Check, CircleCheck, Eye, FlaskConical, Info, Lightbulb, LoaderCircle, X } from 'lucide-react';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { isPossible, isSatisfied, keyOf, reversed, startEdits } from '../../graph-runtime/document/lesson.ts';
import type { LessonEdit, LessonStep } from '../../graph-runtime/document/schema.ts';
import { useDocument } from '../documents/document.ts';
import { isComputing, useResults } from '../engine/results.ts';
import { describeEdit, feedbackOn } from './edit-text.ts';
import { catalogNow, type Outcome, restartStep, reveal, showSide, tryChange, useLesson } from './state.ts';
import { TaskFields } from './TaskFields.tsx';

export interface StepProps {
  steps: LessonStep[];
  index: number;
}

function Choices({ steps, index, outcome }: StepProps & { outcome?: Outcome }): ReactNode {
  const { choices = [], answer } = steps[index].question ?? {};
  return (
    <div className="choices" role="group" aria-label="Your prediction">
      {choices.map((choice, i) => {
        const verdict = outcome && (i === answer ? 'right' : i === outcome.choice ? 'wrong' : 'other');
        return (
          <button
            key={i}
            className="button"
            data-verdict={verdict}
            aria-pressed={outcome?.choice === i}
            aria-disabled={outcome !== undefined}
            onClick={() => outcome ?? reveal(index, i)}
          >
            <b aria-hidden>{verdict === 'right' ? <Check /> : verdict === 'wrong' ? <X /> : i + 1}</b> {choice}
          </button>
        );
      })}
    </div>
  );
}

function Sides({ index, edits }: { index: number; edits: LessonEdit[] }): ReactNode {
  const document = useDocument((state) => state.document);
  const catalog = catalogNow();
  const isAll = (wanted: LessonEdit[]): boolean => wanted.every((edit) => isSatisfied(document, edit, catalog));
  return (
    <div className="segmented" role="group" aria-label="Compare">
      <button aria-pressed={isAll(edits.map(reversed))} onClick={() => showSide(index, 'before')}>
        Before
      </button>
      <button aria-pressed={isAll(edits)} onClick={() => showSide(index, 'after')}>
        After
      </button>
    </div>
  );
}

function Explanation({ steps, index, outcome }: StepProps & { outcome: Outcome }): ReactNode {
  const { question, explanation } = steps[index];
  const document = useDocument((state) => state.document);
  const element = useRef<HTMLParagraphElement>(null);
  useEffect(() => void element.current?.scrollIntoView({ block: 'nearest' }), []);
  const right = !outcome.shown && outcome.choice === question?.answer;
  const answer = question?.choices[question.answer].replace(/[.!]$/, '');
  const edits = outcome.edits.map((edit) => describeEdit(document, edit, catalogNow())).join('. ');
  const verdict = right ? (question ? 'Right.' : 'That is it.') : question ? `The answer: ${answer}.` : `${edits}.`;
  return (
    <p ref={element} className="explanation" data-right={right}>
      {right ? <CircleCheck /> : <Info />} <strong>{verdict}</strong> {explanation}
    </p>
  );
}

/** Says so if something that the lesson sets, other than this step's own change, is not as the step expects. */
export function Drift({ steps, index }: StepProps): ReactNode {
  const document = useDocument((state) => state.document);
  const catalog = catalogNow();
  const own = new Set(steps[index].solution?.map(keyOf));
  const drifted = startEdits(steps, index).some(
    (edit) =>
      !own.has(keyOf(edit)) &&
      isPossible(document, edit) &&
      !isSatisfied(document, 'param' in edit ? { ...edit, range: undefined } : edit, catalog),
  );
  return (
    drifted && (
      <p className="note">
        The graph is not as this step expects.{' '}
        <button className="link" onClick={() => restartStep(index)}>
          Reset it
        </button>
      </p>
    )
  );
}

/** A step as the learner sees it: its text, its question or task, and then its explanation. */
export function StepBody({ steps, index }: StepProps): ReactNode {
  const { text, change, question, solution = [], hint } = steps[index];
  const outcome = useLesson(({ outcomes }) => outcomes[index]);
  const busy = useResults(isComputing);
  const [hinted, setHinted] = useState(false);
  const isTask = !question && solution.length > 0;
  const feedback = useDocument(({ document }) => (isTask ? feedbackOn(document, solution, catalogNow()) : ''));
  const asks = isTask || question !== undefined;
  return (
    <div className="step-body" data-asks={asks}>
      <div className="step-text">
        <p>{text}</p>
        {isTask && <TaskFields edits={solution} />}
        {change && (
          <button className="button try" onClick={() => tryChange(change)}>
            <FlaskConical /> <span>{change.label}</span>
          </button>
        )}
        <Drift steps={steps} index={index} />
      </div>
      {asks && (
        <div className="step-answer">
          {question && <Choices steps={steps} index={index} outcome={outcome} />}
          <div role="status">
            {outcome && <Explanation steps={steps} index={index} outcome={outcome} />}
            {!outcome && isTask && <p className={feedback ? 'feedback' : 'muted'}>{feedback || 'Your turn.'}</p>}
            {!outcome && hinted && <p className="hint">{hint}</p>}
          </div>
          <div className="actions">
            {!outcome && hint && (
              <button className="button" aria-pressed={hinted} onClick={() => setHinted(!hinted)}>
                <Lightbulb /> Hint
              </button>
            )}
            {!outcome && isTask && (
              <button className="button" onClick={() => reveal(index)}>
                <Eye /> Show me
              </button>
            )}
            {outcome && outcome.edits.length > 0 && <Sides index={index} edits={outcome.edits} />}
            {outcome && busy && (
              <span className="muted working">
                <LoaderCircle /> Making the picture…
              </span>
            )}
          </div>
        </div>
      )}
    </div>
  );
}
