import type { ReactNode, SyntheticEvent } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import { choicesOf, filesOf } from '../../nodes/sources/material/with-set.ts';
import { assignMaps, reportUnused } from '../../ops/materials/reading/assign-maps.ts';
import { useResults } from '../engine/results.ts';
import { Dialog } from '../widgets/Dialog.tsx';
import MaterialFiles from './MaterialFiles.tsx';

/** React passes a dialog's events on to the card whose button opened it. */
const contain = (event: SyntheticEvent): void => event.stopPropagation();

export default function MaterialFilesDialog({ node, onClose }: { node: GraphNode; onClose: () => void }): ReactNode {
  const status = useResults(({ statuses }) => statuses.get(node.id));
  const assignment = assignMaps(filesOf(node), choicesOf(node));
  const { name } = assignment;
  const inTable = reportUnused(filesOf(node), assignment).warnings;
  const warnings = status?.warnings?.filter((warning) => !inTable.includes(warning));
  return (
    <span hidden onClick={contain} onDoubleClick={contain} onKeyDown={contain} onContextMenu={contain}>
      <Dialog title={name ? `The maps of ${name}` : 'The maps of the set'} onClose={onClose}>
        {status?.failure && <p className="failure">{status.failure.message}</p>}
        <MaterialFiles node={node} />
        {warnings?.map((warning) => (
          <p key={warning} className="note" data-warning>
            {warning}
          </p>
        ))}
      </Dialog>
    </span>
  );
}
