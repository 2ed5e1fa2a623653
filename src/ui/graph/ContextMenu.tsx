import * as Menu from '@radix-ui/react-dropdown-menu';
import type { ReactNode } from 'react';
import { CommandItems, MenuContent, type MenuGroups, MenuItem } from '../commands/Menus.tsx';
import { useCatalog } from '../documents/scope.ts';
import { useWorkspace } from '../shell/workspace.ts';
import { useGraphNode } from './nodes.ts';

const MENUS: Record<'canvas' | 'nodes' | 'wire', MenuGroups> = {
  canvas: [
    ['add', 'newLoss', 'note', 'frame', 'paste'],
    ['selectAll', 'arrange', 'fit', 'minimap', 'leave'],
  ],
  nodes: [
    ['rename', 'bypass', 'collapse'],
    ['copy', 'cut', 'duplicate', 'delete'],
    ['openParts', 'group', 'enter', 'ungroup', 'saveNode', 'frame'],
  ],
  wire: [['delete']],
};

export function ContextMenu(): ReactNode {
  const menu = useWorkspace((state) => state.menu);
  const node = useGraphNode(useWorkspace((state) => state.selected));
  const outputs = Object.entries(useCatalog().get(node?.type ?? '')?.outputs ?? {});
  if (!menu) return null;
  return (
    <Menu.Root open modal={false} onOpenChange={() => useWorkspace.setState({ menu: undefined })}>
      <Menu.Trigger className="anchor" tabIndex={-1} aria-label="Actions" style={{ left: menu.at.x, top: menu.at.y }} />
      <MenuContent>
        <CommandItems groups={MENUS[menu.on]} onlyEnabled />
        {menu.on === 'nodes' && node && outputs.length > 0 && (
          <Menu.Group>
            {outputs.map(([port, { label }]) => (
              <MenuItem
                key={port}
                label={`Pin ${label} in the viewer`}
                onSelect={() => useWorkspace.setState({ pinned: { node: node.id, port }, comparing: false })}
              />
            ))}
          </Menu.Group>
        )}
      </MenuContent>
    </Menu.Root>
  );
}
