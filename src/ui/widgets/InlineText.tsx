import { type FocusEvent, type KeyboardEvent, type ReactNode, useEffect, useRef } from 'react';

interface Props {
  label: string;
  value: string;
  /** Enter then inserts a line break, and Escape commits the text. */
  multiline?: boolean;
  /** Called once, with no text if nothing changed. */
  onDone: (text: string | undefined) => void;
}

type Field = HTMLInputElement & HTMLTextAreaElement;

/** A text field for editing a label in place. */
export function InlineText({ label, value, multiline = false, onDone }: Props): ReactNode {
  const field = useRef<Field>(null);
  useEffect(() => {
    // A new node is hidden until it has been measured, and a closing menu still holds the focus.
    let frame = 0;
    const focus = (): void => {
      field.current?.focus({ preventScroll: true });
      if (document.activeElement !== field.current) frame = requestAnimationFrame(focus);
      else if (!multiline) field.current?.select();
    };
    focus();
    return (): void => cancelAnimationFrame(frame);
  }, [multiline]);
  const onKeyDown = (event: KeyboardEvent<Field>): void => {
    if (event.nativeEvent.isComposing || (event.key !== 'Escape' && (event.key !== 'Enter' || multiline))) return;
    event.preventDefault();
    event.stopPropagation();
    const { currentTarget } = event;
    if (event.key === 'Escape' && !multiline) currentTarget.value = value;
    currentTarget.parentElement?.closest<HTMLElement>('[tabindex]')?.focus();
    currentTarget.blur();
  };
  const onBlur = ({ target }: FocusEvent<Field>): void =>
    onDone(target.value === value ? undefined : target.value.trim());
  const Tag = multiline ? 'textarea' : 'input';
  return (
    <Tag
      ref={field}
      className="inline-text nodrag nowheel"
      aria-label={label}
      defaultValue={value}
      onKeyDown={onKeyDown}
      onBlur={onBlur}
    />
  );
}
