import { Plus, X } from 'lucide-react';
import { type ReactNode, useId } from 'react';
import { type LessonStep, MAX_CHOICES } from '../../graph-runtime/document/schema.ts';
import { IconButton } from '../widgets/IconButton.tsx';

type Question = NonNullable<LessonStep['question']>;

interface Props {
  question: Question;
  onChange: (question: Question, typed?: boolean) => void;
}

/** The choices of a prediction, and which is right. */
export function QuestionFields({ question: { choices, answer }, onChange }: Props): ReactNode {
  const name = useId();
  const remove = (i: number): void =>
    onChange({ choices: choices.toSpliced(i, 1), answer: i === answer ? 0 : answer - Number(i < answer) });
  return (
    <>
      {choices.map((choice, i) => (
        <div key={i} className="actions choice-field">
          <input
            type="radio"
            name={name}
            aria-label={`Choice ${i + 1} is right`}
            title="The right answer"
            checked={i === answer}
            onChange={() => onChange({ choices, answer: i })}
          />
          <input
            aria-label={`Choice ${i + 1}`}
            placeholder={i === answer ? 'The right answer' : 'A wrong answer'}
            value={choice}
            onChange={({ target }) => onChange({ choices: choices.with(i, target.value), answer }, true)}
          />
          {choices.length > 2 && <IconButton icon={X} label={`Remove choice ${i + 1}`} onClick={() => remove(i)} />}
          {i === choices.length - 1 && choices.length < MAX_CHOICES && (
            <IconButton icon={Plus} label="Add a choice" onClick={() => onChange({ choices: [...choices, ''], answer })} />
          )}
        </div>
      ))}
    </>
  );
}
