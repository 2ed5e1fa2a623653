import type { ReactNode } from 'react';
import type { Failure, QuickFix } from '../../graph-runtime/node-api/errors.ts';
import { formatBytes } from '../../ops/errors.ts';
import { useResults } from '../engine/results.ts';
import { cancelDownload } from '../weights/load-weights.ts';
import { useGraphNode } from './nodes.ts';
import { applyQuickFix } from './quick-fixes.ts';
import { useShownState } from './shown-state.ts';

const EXCERPT_CONTEXT = 24;

function QuickFixes({ place, quickFixes }: { place: string[]; quickFixes: QuickFix[] }): ReactNode {
  const transfer = useResults((state) => state.transfer);
  if (transfer && quickFixes.some((quickFix) => 'model' in quickFix && quickFix.model === transfer.model)) {
    const { done, total, cancellable, retry } = transfer;
    return (
      <>
        <progress aria-label="Loading the weights" value={done} max={total} />
        <span>{retry ?? (total ? `${formatBytes(done ?? 0)} of ${formatBytes(total)}` : 'Loading…')}</span>
        {cancellable && (
          <button className="button" onClick={() => void cancelDownload()}>
            Cancel
          </button>
        )}
      </>
    );
  }
  return quickFixes.map((quickFix) => (
    <button
      key={quickFix.label}
      className="button"
      disabled={transfer && 'model' in quickFix}
      onClick={() => void applyQuickFix(place, quickFix)}
    >
      {quickFix.label}
    </button>
  ));
}

/** The part of a text parameter that caused an error, highlighted in its context. */
function ErrorExcerpt({ id, param, start, end }: { id: string } & NonNullable<Failure['spot']>): ReactNode {
  const text = useGraphNode(id)?.params[param];
  if (typeof text !== 'string') return null;
  const from = Math.max(0, start - EXCERPT_CONTEXT);
  const to = end + EXCERPT_CONTEXT;
  return (
    <code>
      {(from > 0 ? '…' : '') + text.slice(from, start)}
      <mark>{text.slice(start, end)}</mark>
      {text.slice(end, to) + (to < text.length ? '…' : '')}
    </code>
  );
}

/** A node's error with its quick fixes, and its notes. */
export function NodeMessages({ id }: { id: string }): ReactNode {
  const status = useResults(({ statuses }) => statuses.get(id));
  const refusal = useResults(({ pendingIn }) => pendingIn.get(id)?.refusal);
  const isUnwired = useShownState(id) === 'unwired';
  return (
    <>
      {refusal && <p className="failure">This cannot run. {refusal}</p>}
      {status?.failure && (
        <div className="failure" data-unwired={isUnwired}>
          <p>{status.failure.message}</p>
          {status.failure.spot && <ErrorExcerpt id={id} {...status.failure.spot} />}
          <div className="quick-fixes nodrag">
            <QuickFixes place={[id, ...(status.within ?? [])]} quickFixes={status.failure.quickFixes ?? []} />
          </div>
        </div>
      )}
      {status?.notes?.map((note) => (
        <p key={note} className="note" data-warning={status.warnings?.includes(note)} title={note}>
          {note}
        </p>
      ))}
    </>
  );
}
