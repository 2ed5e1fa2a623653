import type { ReactNode } from 'react';
import { useDocument } from '../documents/document.ts';
import { isComputing, isStale, useResults } from '../engine/results.ts';
import { mainNode } from '../graph/nodes.ts';
import { useShownId } from '../engine/producer.ts';
import { MaterialViewer } from '../material-view/MaterialViewer.tsx';

function Frame({ children }: { children: ReactNode }): ReactNode {
  const id = useShownId(useDocument(({ document }) => mainNode(document)));
  const stale = useResults((results) => isStale(results, id));
  const busy = useResults(isComputing);
  return (
    <div className="stage" data-stale={stale}>
      {children}
      {stale && !busy && <span className="stage-caption">Out of date. Press Run.</span>}
    </div>
  );
}

export default function EmbedMaterial({ id }: { id: string }): ReactNode {
  return (
    <div className="embed-stage viewer embed-material">
      <MaterialViewer id={id} Frame={Frame} embedded />
    </div>
  );
}
