import { type KeyboardEvent, type ReactNode, useState } from 'react';

interface Props {
  id: string;
  value: string;
  rows: number;
  maxLength?: number;
  placeholder?: string;
  onChange: (text: string) => void;
}

/** Commits on Enter or blur. Shift+Enter inserts a line break. */
export function TextField({ value, onChange, maxLength = Infinity, ...rest }: Props): ReactNode {
  const [draft, setDraft] = useState<{ text: string; over: string }>();
  const text = draft?.over === value ? draft.text : value;
  const tooLong = text.length > maxLength;
  const commit = (): void => {
    if (tooLong) return;
    setDraft(undefined);
    if (text !== value) onChange(text);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === 'Escape') setDraft(undefined);
    if (event.key !== 'Enter' || event.shiftKey) return;
    event.preventDefault();
    commit();
  };
  return (
    <>
      <textarea
        {...rest}
        className="nowheel"
        spellCheck={false}
        aria-invalid={tooLong}
        value={text}
        onChange={({ target }) => setDraft({ text: target.value, over: value })}
        onBlur={commit}
        onKeyDown={onKeyDown}
      />
      {tooLong && (
        <p role="alert">
          It must be at most {maxLength} characters, not {text.length}.
        </p>
      )}
    </>
  );
}
