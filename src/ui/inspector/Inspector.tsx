import { ChevronRight, Pencil } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { CommandButtons } from '../commands/CommandButtons.tsx';
import { useCatalog, useScope } from '../documents/scope.ts';
import { FormulaDock } from '../formula/FormulaDock.tsx';
import { select, useFlow } from '../graph/flow-state.ts';
import { titleOf, useGraphNode } from '../graph/nodes.ts';
import { useWorkspace } from '../shell/workspace.ts';
import { IconButton } from '../widgets/IconButton.tsx';
import { ControlsEditor, ControlsPanel } from './ControlsPanel.tsx';
import { NodeInspector } from './NodeInspector.tsx';

export function Inspector(): ReactNode {
  const node = useGraphNode(useWorkspace((state) => state.selected));
  const count = useFlow(({ nodes }) => nodes.reduce((sum, { selected }) => sum + Number(selected === true), 0));
  const catalog = useCatalog();
  const key = useScope((scope) => scope.key);
  const [editingIn, setEditingIn] = useState<string>();
  const title = node ? titleOf(node, catalog) : count > 1 ? `${count} selected` : undefined;
  const editing = editingIn === key;
  const body = (): ReactNode => {
    if (node) return <NodeInspector node={node} />;
    if (title) return <CommandButtons ids={['group', 'frame', 'duplicate', 'bypass', 'collapse', 'delete']} />;
    return editing ? <ControlsEditor /> : <ControlsPanel />;
  };
  return (
    <>
      <FormulaDock />
      <section className="inspector" aria-label="Inspector">
        <div className="panel-bar">
          {title && (
            <>
              <button className="link" onClick={() => select()}>
                Controls
              </button>
              <ChevronRight />
            </>
          )}
          <h2>{title ?? 'Controls'}</h2>
          <span className="muted" />
          {!title && (
            <IconButton
              icon={Pencil}
              label="Edit the controls and the description"
              aria-pressed={editing}
              onClick={() => setEditingIn(editing ? undefined : key)}
            />
          )}
        </div>
        <div className="inspector-body" key={key + node?.id}>
          {body()}
        </div>
      </section>
    </>
  );
}
