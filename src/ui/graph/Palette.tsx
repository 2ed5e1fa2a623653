import { PanelLeftClose } from 'lucide-react';
import type { ReactNode } from 'react';
import { useLibrary } from '../state/library.ts';
import { useCatalog } from '../state/scope.ts';
import { useWorkspace } from '../state/workspace.ts';
import { NodeSearch } from './NodeSearch.tsx';
import { addOffer, allOffers } from './offers.ts';
import { placeInView } from './placement.ts';

function close(): void {
  useWorkspace.setState({ paletteOpen: false });
}

export function Palette(): ReactNode {
  // The offers follow from these two.
  useCatalog();
  useLibrary();
  return (
    <div className="palette" onKeyDown={({ key }) => key === 'Escape' && close()}>
      <NodeSearch offers={allOffers()} placeholder="Search nodes" onPick={(offer) => addOffer(offer, placeInView())}>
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
