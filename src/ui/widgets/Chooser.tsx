import type { ReactNode } from 'react';

interface ChooserProps {
  label: string;
  title?: string;
  /** Each value and its text. */
  options: (readonly [string, string])[];
  value: string;
  onChange: (value: string) => void;
}

/** With only one option there is nothing to choose. */
export function Chooser({ label, title, options, value, onChange }: ChooserProps): ReactNode {
  return (
    options.length > 1 && (
      <select aria-label={label} title={title} value={value} onChange={({ target }) => onChange(target.value)}>
        {options.map(([option, text]) => (
          <option key={option} value={option}>
            {text}
          </option>
        ))}
      </select>
    )
  );
}
