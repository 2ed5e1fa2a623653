import './step-editor.css';
import { ArrowLeft, Check, CircleDot, Highlighter, Play, Plus, Share2, Trash2, X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { editsBetween } from '../../graph-runtime/document/demonstration.ts';
import type { LessonStep } from '../../graph-runtime/document/schema.ts';
import { useDocument } from '../documents/document.ts';
import { selectedNodes } from '../graph/editing.ts';
import { showDialog } from '../shell/workspace.ts';
import { Chooser } from '../widgets/Chooser.tsx';
import { IconButton } from '../widgets/IconButton.tsx';
import { EditList } from './EditList.tsx';
import { QuestionFields } from './QuestionFields.tsx';
import { catalogNow, closeLesson, playLesson, type Recording, showStep, useLesson } from './state.ts';
import { Drift, type StepProps } from './StepBody.tsx';
import { StepDots, StepNavigation } from './StepNavigation.tsx';
import { ViewFields } from './ViewFields.tsx';
import { cancelRecording, changeStep, EMPTY_STEP, finishRecording, setSteps, startRecording } from './writing.ts';

const KINDS = { read: 'reads', task: 'makes a change', predict: 'predicts', button: 'presses a button' };

type Kind = keyof typeof KINDS;

function kindOf({ question, solution, change }: LessonStep): Kind {
  return question ? 'predict' : solution ? 'task' : change ? 'button' : 'read';
}

/** Keeps what the new kind has a use for. */
function asKind({ solution = [], hint, explanation, resultView }: LessonStep, kind: Kind): Partial<LessonStep> {
  const asks = kind === 'task' || kind === 'predict';
  return {
    change: kind === 'button' ? { label: 'Try it', settings: [] } : undefined,
    question: kind === 'predict' ? { choices: ['', ''], answer: 0 } : undefined,
    solution: asks ? solution : undefined,
    hint: asks ? hint : undefined,
    explanation: asks ? explanation : undefined,
    resultView: asks ? resultView : undefined,
  };
}

function Recorder({ index, recording }: { index: number; recording: Recording }): ReactNode {
  const document = useDocument((state) => state.document);
  const edits = editsBetween(recording.before, document, catalogNow());
  return (
    <>
      <div className="panel-bar">
        <CircleDot className="recording" />
        <h2>{recording.field === 'setup' ? 'Set the graph up as this step should start' : 'Make the change yourself'}</h2>
        <span className="muted" />
        <button className="button" onClick={() => cancelRecording(index)}>
          Cancel
        </button>
        <button className="button primary" autoFocus onClick={() => finishRecording(index)}>
          <Check /> Finish recording
        </button>
      </div>
      <div className="recorded" role="status">
        {edits.length === 0 && <p className="muted">Change settings, draw wires or bypass nodes. Each is listed here.</p>}
        <EditList edits={edits} />
      </div>
    </>
  );
}

function StepFields({ steps, index }: StepProps): ReactNode {
  const [typing] = useState(() => Symbol('typing'));
  const inGroup = useDocument(({ path }) => path.length > 0);
  const step = steps[index];
  const { change, question, setup = [], solution = [] } = step;
  const kind = kindOf(step);
  const asks = kind === 'task' || kind === 'predict';
  const textArea = (field: 'text' | 'hint' | 'explanation', label: string, placeholder: string, rows: number): ReactNode => (
    <textarea
      aria-label={label}
      placeholder={placeholder}
      rows={rows}
      value={step[field] ?? ''}
      onChange={({ target }) => changeStep(index, { [field]: target.value }, typing)}
    />
  );
  return (
    <div className="step-editor">
      <div>
        {textArea('text', "The step's text", 'What should the learner look at, do or predict?', 3)}
        <div className="actions">
          <button
            className="button"
            aria-label="Highlight the selected nodes"
            title="The inspector will show the first of them."
            disabled={inGroup}
            onClick={() => changeStep(index, { nodes: selectedNodes().map(({ id }) => id) })}
          >
            <Highlighter /> Highlight the selected
          </button>
          <button
            className="button"
            title="Changes that are made for the learner as this step opens."
            onClick={() => startRecording(index, 'setup')}
          >
            <CircleDot /> Record a setup
          </button>
        </div>
        <EditList edits={setup} />
        {!inGroup && (
          <ViewFields
            label="The viewer shows"
            fallback="The highlighted node"
            view={step.view}
            onChange={(view) => {
              changeStep(index, { view });
              showStep(index);
            }}
          />
        )}
        <Drift steps={steps} index={index} />
      </div>
      <div>
        <div className="actions">
          <span className="muted">The learner</span>
          <Chooser
            label="The learner"
            options={Object.entries(KINDS)}
            value={kind}
            onChange={(next) => changeStep(index, asKind(step, next as Kind))}
          />
        </div>
        {question && (
          <QuestionFields
            question={question}
            onChange={(next, typed) => changeStep(index, { question: next }, typed ? typing : undefined)}
          />
        )}
        {kind !== 'read' && (
          <button
            className={kind === 'task' && solution.length === 0 ? 'button primary' : 'button'}
            title={question && 'It is made for the learner once they have answered.'}
            onClick={() => startRecording(index, asks ? 'solution' : 'change')}
          >
            <CircleDot /> Demonstrate the change
          </button>
        )}
        <EditList edits={solution} checked={!question} onChange={(edits) => changeStep(index, { solution: edits })} />
        {change && (
          <>
            <input
              aria-label="The button's label"
              value={change.label}
              onChange={({ target }) => changeStep(index, { change: { ...change, label: target.value } }, typing)}
            />
            <EditList edits={change.settings.map(({ value, ...target }) => ({ ...target, from: null, to: value }))} />
          </>
        )}
      </div>
      {asks && (
        <div>
          {textArea('explanation', 'Explanation', 'Afterwards: what happened, and why?', 3)}
          {textArea('hint', 'Hint', 'A hint, shown on request', 2)}
          {!inGroup && (
            <ViewFields
              label="Afterwards it shows"
              fallback="The same"
              view={step.resultView}
              onChange={(resultView) => changeStep(index, { resultView })}
            />
          )}
        </div>
      )}
    </div>
  );
}

function handOut(): void {
  playLesson('writing');
  showDialog('share');
}

/** The lesson's panel while it is being written. The graph is as the open step starts. */
export default function StepEditor({ steps, index }: StepProps): ReactNode {
  const recording = useLesson((state) => state.recording);
  return (
    <section className="lesson" aria-label="Lesson">
      {recording ? (
        <Recorder index={index} recording={recording} />
      ) : (
        <>
          <div className="panel-bar">
            <h2>
              Step {index + 1} of {steps.length}
            </h2>
            <StepDots steps={steps} index={index} />
            <IconButton
              icon={Plus}
              label="Add a step after this one"
              onClick={() => setSteps(steps.toSpliced(index + 1, 0, EMPTY_STEP), index + 1)}
            />
            <IconButton
              icon={ArrowLeft}
              label="Move this step earlier"
              disabled={index === 0}
              onClick={() => setSteps(steps.toSpliced(index - 1, 2, steps[index], steps[index - 1]), index - 1)}
            />
            <IconButton
              icon={Trash2}
              label="Delete this step"
              onClick={() => setSteps(steps.toSpliced(index, 1), Math.max(0, index - 1))}
            />
            <span className="muted" />
            <button className="button quiet" onClick={() => playLesson('trying', index)}>
              <Play /> Try as a learner
            </button>
            <button className="button quiet" onClick={handOut}>
              <Share2 /> Hand out
            </button>
            <StepNavigation steps={steps} index={index} />
            <IconButton icon={X} label="Close the lesson" onClick={closeLesson} />
          </div>
          <StepFields key={index} steps={steps} index={index} />
        </>
      )}
    </section>
  );
}
