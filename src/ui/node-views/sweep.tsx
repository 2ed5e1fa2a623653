import type { ReactNode } from 'react';
import { withSettings } from '../../graph-runtime/document/edit.ts';
import { cellsOf } from '../../graph-runtime/groups/sweeps.ts';
import { edit } from '../documents/document.ts';
import { useScope } from '../documents/scope.ts';
import { notify } from '../shell/notify.ts';
import { Stage } from '../viewer/Stage.tsx';
import type { NodeView, NodeViewerProps } from './registry.ts';

/** Clicking a cell copies its parameter values into the graph. */
function SweepSheet({ node, view, preview, children }: NodeViewerProps): ReactNode {
  if (preview?.type !== 'image' || !preview.cells || !view.current) return children;
  const { cells } = preview;
  const applyCell = (index: number): void => {
    const { graph, catalog } = useScope.getState();
    const settings = cellsOf(graph, node, catalog)[index];
    edit((document) => withSettings(document, settings));
    notify({ kind: 'hint', message: `The graph now has ${cells[index].label}.` });
  };
  const onPick = ([across, down]: number[]): void => {
    const x = across * preview.width;
    const y = down * preview.height;
    const index = cells.findIndex(
      ({ left, top, width, height }) => x >= left && x < left + width && y >= top && y < top + height,
    );
    if (index >= 0) applyCell(index);
  };
  return (
    <>
      <Stage key={[preview.width, preview.height].join()} {...preview} tiled={false} onPick={onPick} />
      <select
        className="zoom tools"
        aria-label="Take a cell's values"
        value=""
        onChange={({ target }) => applyCell(Number(target.value))}
      >
        <option value="" disabled>
          Click a cell to take its values
        </option>
        {cells.map(({ label }, i) => (
          <option key={i} value={i}>
            {label}
          </option>
        ))}
      </select>
    </>
  );
}

export default { Viewer: SweepSheet } satisfies NodeView;
