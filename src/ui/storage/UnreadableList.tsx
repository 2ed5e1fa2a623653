import { CircleAlert } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { describeUnreadable, type Unreadable } from './records.ts';

type Perform = (doing: string, work: () => Promise<unknown>) => void;

function Row({ record, perform }: { record: Unreadable; perform: Perform }): ReactNode {
  const [asking, setAsking] = useState(false);
  const { remove } = record;
  return (
    <div className="storage-line unreadable" role="group" aria-label={record.name}>
      <CircleAlert />
      <span>
        {describeUnreadable(record)}
        {asking && <strong role="alert"> Removing it cannot be undone.</strong>}
      </span>
      {remove && asking && (
        <button className="button" onClick={() => perform('It could not be removed', remove)}>
          Remove it
        </button>
      )}
      {remove && (
        <button className="button" onClick={() => setAsking(!asking)}>
          {asking ? 'Keep it' : 'Remove…'}
        </button>
      )}
    </div>
  );
}

/** Stored records that could not be read. Each is removed only after a second click. */
export function UnreadableList({ records = [], perform }: { records?: Unreadable[]; perform: Perform }): ReactNode {
  return records.map((record, i) => <Row key={`${records.length}/${i}`} record={record} perform={perform} />);
}
