import type { ReactNode } from 'react';
import { useWorkerQuery } from '../engine/use-worker-query.ts';

interface Props {
  label: string;
  /** Asked again whenever its identity changes. */
  query: () => Promise<string | undefined>;
}

/** What the worker reports of the place under the pointer. */
export function PointerCaption({ label, query }: Props): ReactNode {
  const text = useWorkerQuery(query, undefined);
  return (
    text && (
      <output className="stage-caption" aria-label={label} aria-live="off">
        {text}
      </output>
    )
  );
}
