import { Copy } from 'lucide-react';
import type { ReactNode } from 'react';
import { attempt, notify } from '../../shell/notify.ts';
import { IconButton } from '../../widgets/IconButton.tsx';

/** A sine network's parameters as text, with a copy button. */
export function NumbersLine({ numbers }: { numbers: string }): ReactNode {
  const copy = async (): Promise<void> => {
    await navigator.clipboard.writeText(numbers);
    notify({ kind: 'hint', message: 'Copied. Paste them into a Sine network node to get this texture back.' });
  };
  return (
    <div className="numbers-line">
      <input readOnly aria-label="The numbers" value={numbers} onFocus={({ target }) => target.select()} />
      <IconButton icon={Copy} label="Copy the numbers" onClick={() => void attempt('They could not be copied', copy)} />
    </div>
  );
}
