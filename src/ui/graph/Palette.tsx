import { PanelLeftClose } from 'lucide-react';
import type { ReactNode } from 'react';
import { useCatalog } from '../documents/scope.ts';
import { useLibrary } from '../library/library.ts';
import { useWorkspace } from '../shell/workspace.ts';
import { addNodeEntry, allNodeEntries } from './node-entries.ts';
import { NodeSearch } from './NodeSearch.tsx';
import { placeInView } from './placement.ts';

function close(): void {
  useWorkspace.setState({ paletteOpen: false });
}

export function Palette(): ReactNode {
  // `allNodeEntries` reads these two stores, so the palette subscribes to them.
  useCatalog();
  useLibrary();
  return (
    <div className="palette" onKeyDown={({ key }) => key === 'Escape' && close()}>
      <NodeSearch
        entries={allNodeEntries()}
        placeholder="Search nodes"
        onPick={(entry) => addNodeEntry(entry, placeInView())}
      >
        <button
          className="icon-button"
          aria-label="Close the node list"
          onKeyDown={(event) => event.stopPropagation()}
          onClick={close}
        >
          <PanelLeftClose />
        </button>
      </NodeSearch>
    </div>
  );
}
