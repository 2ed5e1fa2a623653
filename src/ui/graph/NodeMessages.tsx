import type { ReactNode } from 'react';
import type { Remedy } from '../../graph-runtime/errors.ts';
import { formatBytes } from '../../ops/errors.ts';
import { applyRemedy, cancelDownload } from '../actions/remedies.ts';
import { useResults } from '../state/results.ts';

function Remedies({ id, remedies }: { id: string; remedies: Remedy[] }): ReactNode {
  const transfer = useResults((state) => state.transfer);
  if (transfer && remedies.some((remedy) => 'model' in remedy && remedy.model === transfer.model)) {
    const { done, total, cancellable } = transfer;
    return (
      <>
        <progress aria-label="Loading the weights" value={done} max={total} />
        <span>{total ? `${formatBytes(done ?? 0)} of ${formatBytes(total)}` : 'Loading…'}</span>
        {cancellable && (
          <button className="button" onClick={() => void cancelDownload()}>
            Cancel
          </button>
        )}
      </>
    );
  }
  return remedies.map((remedy) => (
    <button
      key={remedy.label}
      className="button"
      disabled={transfer && 'model' in remedy}
      onClick={() => void applyRemedy(id, remedy)}
    >
      {remedy.label}
    </button>
  ));
}

/** A node's error with the buttons that mend it, and its notes. */
export function NodeMessages({ id }: { id: string }): ReactNode {
  const status = useResults(({ statuses }) => statuses.get(id));
  return (
    <>
      {status?.failure && (
        <div className="failure">
          <p>{status.failure.message}</p>
          <div className="remedies nodrag">
            <Remedies id={id} remedies={status.failure.remedies ?? []} />
          </div>
        </div>
      )}
      {status?.notes?.map((note) => (
        <p key={note} className="note" title={note}>
          {note}
        </p>
      ))}
    </>
  );
}
