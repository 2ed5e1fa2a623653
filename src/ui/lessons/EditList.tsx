import { X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { keyOf } from '../../graph-runtime/document/lesson.ts';
import type { LessonEdit } from '../../graph-runtime/document/schema.ts';
import { useDocument } from '../documents/document.ts';
import { IconButton } from '../widgets/IconButton.tsx';
import { describeEdit } from './edit-text.ts';
import { catalogNow } from './state.ts';

type ParamEdit = Extract<LessonEdit, { param: string }>;

/** A range must hold the demonstrated value, and not the one that the step starts with. */
function rangeProblem({ from }: ParamEdit, to: number, [low, high]: number[]): string | undefined {
  if (!(Number.isFinite(low) && Number.isFinite(high) && low <= to && to <= high)) return `The range must include ${to}.`;
  return typeof from === 'number' && low <= from && from <= high ? `It must leave out the start, ${from}.` : undefined;
}

function RangeFields({ edit, to, onChange }: { edit: ParamEdit; to: number; onChange: (edit: LessonEdit) => void }): ReactNode {
  const [texts, setTexts] = useState((edit.range ?? [to, to]).map(String));
  const numbersOf = (typed: string[]): number[] => typed.map((text) => (text.trim() ? Number(text.replace(',', '.')) : NaN));
  const problem = rangeProblem(edit, to, numbersOf(texts));
  const type = (next: string[]): void => {
    setTexts(next);
    const [low, high] = numbersOf(next);
    if (!rangeProblem(edit, to, [low, high])) onChange({ ...edit, range: low === high ? undefined : [low, high] });
  };
  return (
    <div className="actions">
      {['Accept from', 'up to'].map((label, i) => (
        <label key={label}>
          <span className="muted">{label}</span>
          <input
            inputMode="decimal"
            aria-invalid={problem !== undefined}
            value={texts[i]}
            onChange={({ target }) => type(texts.with(i, target.value))}
          />
        </label>
      ))}
      {problem && (
        <p className="failure" role="alert">
          {problem}
        </p>
      )}
    </div>
  );
}

interface Props {
  edits: LessonEdit[];
  /** Offers a range for each number. */
  checked?: boolean;
  onChange?: (edits: LessonEdit[]) => void;
}

export function EditList({ edits, checked, onChange }: Props): ReactNode {
  const document = useDocument((state) => state.document);
  return (
    <ul className="edit-list">
      {edits.map((edit, i) => {
        const text = describeEdit(document, edit, catalogNow());
        return (
          <li key={keyOf(edit) + text}>
            <span>{text}</span>
            {onChange && <IconButton icon={X} label={`Remove: ${text}`} onClick={() => onChange(edits.toSpliced(i, 1))} />}
            {checked && onChange && 'param' in edit && typeof edit.to === 'number' && (
              <RangeFields edit={edit} to={edit.to} onChange={(next) => onChange(edits.with(i, next))} />
            )}
          </li>
        );
      })}
    </ul>
  );
}
