import type { ReactNode } from 'react';

interface ChooserProps {
  label: string;
  title?: string;
  /** Pairs of value and label. */
  options: (readonly [string, string])[];
  value: string;
  onChange: (value: string) => void;
}

/** A select that is hidden unless it has at least two options. */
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
