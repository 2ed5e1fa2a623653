import { ArrowLeft, CircleDot, Highlighter, Plus, Trash2, X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { LessonStep } from '../../graph-runtime/document/schema.ts';
import { useDocument } from '../documents/document.ts';
import { selectedNodes } from '../graph/editing.ts';
import { IconButton } from '../widgets/IconButton.tsx';
import { changeStep, changeSteps, finishRecording, goToStep, startRecording, useLesson } from './state.ts';

export function StepEditor({ steps, index }: { steps: LessonStep[]; index: number }): ReactNode {
  const [typing] = useState(() => Symbol('typing'));
  const recording = useLesson(({ before }) => before !== undefined);
  const inGroup = useDocument(({ path }) => path.length > 0);
  const step = steps[index];
  const { change } = step;
  const rearrange = (next: LessonStep[], shown: number): void => {
    changeSteps(() => next);
    goToStep(shown);
  };
  return (
    <div className="step-editor">
      <textarea
        aria-label="The step's text"
        placeholder="What should the learner look at, and why?"
        rows={3}
        value={step.text}
        onChange={({ target }) => changeStep(index, { text: target.value }, typing)}
      />
      <div className="actions">
        <button
          className="button"
          title="The viewer will show the first of them."
          disabled={inGroup}
          onClick={() => changeStep(index, { nodes: selectedNodes().map(({ id }) => id) })}
        >
          <Highlighter /> Highlight the selected nodes
        </button>
        <button className="button" aria-pressed={recording} onClick={() => (recording ? finishRecording(index) : startRecording())}>
          <CircleDot /> {recording ? 'Change some settings, then press here' : 'Record a change to try'}
        </button>
        {change && (
          <>
            <input
              aria-label="The label of the change"
              title={change.settings.map(({ node, param }) => `${node}.${param}`).join(', ')}
              value={change.label}
              onChange={({ target }) => changeStep(index, { change: { ...change, label: target.value } }, typing)}
            />
            <IconButton icon={X} label="Remove the change" onClick={() => changeStep(index, { change: undefined })} />
          </>
        )}
        <IconButton icon={Plus} label="Add a step after this one" onClick={() => rearrange(steps.toSpliced(index + 1, 0, { text: '', nodes: [] }), index + 1)} />
        <IconButton icon={ArrowLeft} label="Move this step earlier" disabled={index === 0} onClick={() => rearrange(steps.toSpliced(index - 1, 2, step, steps[index - 1]), index - 1)} />
        <IconButton icon={Trash2} label="Delete this step" onClick={() => rearrange(steps.toSpliced(index, 1), Math.max(0, index - 1))} />
      </div>
    </div>
  );
}
