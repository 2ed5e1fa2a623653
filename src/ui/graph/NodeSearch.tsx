import { Command } from 'cmdk';
import { Search } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { NODE_DRAG, type NodeEntry } from './node-entries.ts';
import { ranked, searchableNode } from './search.ts';

interface Props {
  entries: NodeEntry[];
  placeholder: string;
  onPick: (entry: NodeEntry) => void;
  /** Beside the search field. */
  children?: ReactNode;
}

/** The nodes by category, or during a search in one list with the best match first. */
export function NodeSearch({ entries, placeholder, onPick, children }: Props): ReactNode {
  const [search, setSearch] = useState('');
  const itemOf = (entry: NodeEntry): ReactNode => (
    <Command.Item
      key={entry.key}
      value={entry.key}
      title={entry.spec.summary}
      draggable
      onDragStart={({ dataTransfer }) => dataTransfer.setData(NODE_DRAG, entry.key)}
      onSelect={() => onPick(entry)}
    >
      <span className={`port-mark type-${Object.values(entry.spec.outputs).at(0)?.type}`} />
      {entry.spec.title}
    </Command.Item>
  );
  return (
    <Command className="search" label={placeholder} shouldFilter={false} vimBindings={false}>
      <div className="search-bar">
        <Search />
        <Command.Input autoFocus placeholder={placeholder} value={search} onValueChange={setSearch} />
        {children}
      </div>
      <Command.List>
        <Command.Empty>No node matches.</Command.Empty>
        {search.trim()
          ? ranked(entries, search, ({ spec }) => searchableNode(spec)).map(itemOf)
          : [...new Set(entries.map(({ spec }) => spec.category))].map((category) => (
              <Command.Group key={category} heading={category}>
                {entries.filter(({ spec }) => spec.category === category).map(itemOf)}
              </Command.Group>
            ))}
      </Command.List>
    </Command>
  );
}
