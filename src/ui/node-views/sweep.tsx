import type { ReactNode } from 'react';
import { setParam } from '../../graph-runtime/document/edit.ts';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import { cellsOf } from '../../graph-runtime/groups/sweeps.ts';
import type { ImagePreview } from '../../nodes/wire-types/image/index.ts';
import type { SheetCell } from '../../ops/values.ts';
import { edit } from '../documents/document.ts';
import { useScope } from '../documents/scope.ts';
import { notify } from '../shell/notify.ts';
import { Stage } from '../viewer/Stage.tsx';

/** A click on a cell gives the graph that cell's values. */
export function SweepSheet({
  node,
  preview,
  cells,
}: {
  node: GraphNode;
  preview: ImagePreview;
  cells: SheetCell[];
}): ReactNode {
  const adopt = (index: number): void => {
    const { graph, catalog } = useScope.getState();
    const settings = cellsOf(graph, node, catalog)[index];
    edit((document) =>
      settings.reduce((next, setting) => setParam(next, setting.node, setting.param, setting.value), document),
    );
    notify({ kind: 'hint', message: `The graph now has ${cells[index].label}.` });
  };
  const onPick = ([across, down]: number[]): void => {
    const x = across * preview.width;
    const y = down * preview.height;
    const index = cells.findIndex(
      ({ left, top, width, height }) => x >= left && x < left + width && y >= top && y < top + height,
    );
    if (index >= 0) adopt(index);
  };
  return (
    <>
      <Stage key={[preview.width, preview.height].join()} {...preview} tiled={false} onPick={onPick} />
      <select
        className="zoom tools"
        aria-label="Take a cell's values"
        value=""
        onChange={({ target }) => adopt(Number(target.value))}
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
