import { Command } from 'cmdk';
import { PanelLeftClose, Search } from 'lucide-react';
import type { ReactNode } from 'react';
import { useResults } from '../state/results.ts';
import { useWorkspace } from '../state/workspace.ts';
import { NODE_DRAG, placeNode, usePlacement } from './placement.ts';

/** Every word must occur; a match in the title comes first. */
function score(title: string, search: string, keywords: string[] = []): number {
  const words = search.toLowerCase().split(/\s+/);
  const within = (text: string): boolean => words.every((word) => text.toLowerCase().includes(word));
  if (within(title)) return title.toLowerCase().startsWith(words[0]) ? 1 : 0.8;
  return within([title, ...keywords].join(' ')) ? 0.3 : 0;
}

function close(): void {
  useWorkspace.setState({ paletteOpen: false });
}

export function Palette(): ReactNode {
  const specs = [...useResults((state) => state.catalog).values()];
  const placement = usePlacement();
  return (
    <Command
      className="palette"
      label="Search nodes"
      filter={score}
      onKeyDown={({ key }) => key === 'Escape' && close()}
    >
      <div className="palette-search">
        <Search />
        <Command.Input autoFocus placeholder="Search nodes" />
        <button className="icon-button" aria-label="Close the node list" onClick={close}>
          <PanelLeftClose />
        </button>
      </div>
      <Command.List>
        <Command.Empty>No node matches.</Command.Empty>
        {[...new Set(specs.map(({ category }) => category))].map((category) => (
          <Command.Group key={category} heading={category}>
            {specs
              .filter((spec) => spec.category === category)
              .map(({ id, title, summary, outputs }) => (
                <Command.Item
                  key={id}
                  value={title}
                  keywords={[summary, category]}
                  title={summary}
                  draggable
                  onDragStart={({ dataTransfer }) => dataTransfer.setData(NODE_DRAG, id)}
                  onSelect={() => placeNode(id, placement.inView())}
                >
                  <span className={`port-mark type-${Object.values(outputs)[0].type}`} />
                  {title}
                </Command.Item>
              ))}
          </Command.Group>
        ))}
      </Command.List>
    </Command>
  );
}
