import * as Popover from '@radix-ui/react-popover';
import { type ReactNode, useMemo } from 'react';
import { useWorkspace } from '../shell/workspace.ts';
import { addNodeEntry, allNodeEntries, nodeEntriesFor, type NodeEntry } from './node-entries.ts';
import { NodeSearch } from './NodeSearch.tsx';
import { HEADER, placeAt } from './placement.ts';

function close(): void {
  useWorkspace.setState({ quickAdd: undefined });
}

/** The search that opens where a wire was dropped, or the canvas double-clicked. */
export function QuickAdd(): ReactNode {
  const request = useWorkspace((state) => state.quickAdd);
  const entries = useMemo(() => request && (request.wire ? nodeEntriesFor(request.wire) : allNodeEntries()), [request]);
  if (!request || !entries) return null;
  const { at, wire } = request;
  const onPick = (entry: NodeEntry): void => {
    const [x, y] = placeAt(at);
    close();
    // Offset the node so that its port is where the wire was dropped.
    addNodeEntry(entry, wire ? [x + (wire.side === 'source' ? HEADER.x : -HEADER.x), y - 22] : [x, y], wire);
  };
  return (
    <Popover.Root open onOpenChange={close}>
      <Popover.Anchor className="anchor" style={{ left: at.x, top: at.y }} />
      <Popover.Portal>
        <Popover.Content className="menu quick-add" aria-label="Add a node" align="start" collisionPadding={8}>
          <NodeSearch
            entries={entries}
            placeholder={wire ? 'Search the nodes that fit' : 'Search all nodes'}
            onPick={onPick}
          />
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  );
}
