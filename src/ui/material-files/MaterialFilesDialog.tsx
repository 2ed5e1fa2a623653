import type { ReactNode, SyntheticEvent } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import { setNameOf } from '../../nodes/sources/material/with-set.ts';
import { useResults } from '../engine/results.ts';
import { Dialog } from '../widgets/Dialog.tsx';
import MaterialFiles from './MaterialFiles.tsx';

/** React passes a dialog's events on to the card whose button opened it. */
const contain = (event: SyntheticEvent): void => event.stopPropagation();

export default function MaterialFilesDialog({ node, onClose }: { node: GraphNode; onClose: () => void }): ReactNode {
  const status = useResults(({ statuses }) => statuses.get(node.id));
  const name = setNameOf(node);
  return (
    <span hidden onClick={contain} onDoubleClick={contain} onKeyDown={contain} onContextMenu={contain}>
      <Dialog title={name ? `The maps of ${name}` : 'The maps of the set'} onClose={onClose}>
        {status?.failure && <p className="failure">{status.failure.message}</p>}
        <MaterialFiles node={node} />
        {status?.warnings?.map((warning) => (
          <p key={warning} className="note" data-warning>
            {warning}
          </p>
        ))}
      </Dialog>
    </span>
  );
}
