import { Command } from 'cmdk';
import { Search } from 'lucide-react';
import type { ReactNode } from 'react';
import { NODE_DRAG, type NodeEntry } from './node-entries.ts';

/** Search rank. Every word must occur, and matches in the title (the first keyword) rank highest. */
export function score(_key: string, search: string, [title = '', ...others]: string[] = []): number {
  const words = search.toLowerCase().trim().split(/\s+/);
  const within = (text: string): boolean => words.every((word) => text.toLowerCase().includes(word));
  if (title.toLowerCase() === words.join(' ')) return 1;
  if (within(title)) return title.toLowerCase().startsWith(words[0]) ? 0.9 : 0.8;
  return within([title, ...others].join(' ')) ? 0.3 : 0;
}

interface Props {
  entries: NodeEntry[];
  placeholder: string;
  onPick: (entry: NodeEntry) => void;
  /** Beside the search field. */
  children?: ReactNode;
}

export function NodeSearch({ entries, placeholder, onPick, children }: Props): ReactNode {
  return (
    <Command className="search" label={placeholder} filter={score} vimBindings={false}>
      <div className="search-bar">
        <Search />
        <Command.Input autoFocus placeholder={placeholder} />
        {children}
      </div>
      <Command.List>
        <Command.Empty>No node matches.</Command.Empty>
        {[...new Set(entries.map(({ spec }) => spec.category))].map((category) => (
          <Command.Group key={category} heading={category}>
            {entries
              .filter(({ spec }) => spec.category === category)
              .map((entry) => (
                <Command.Item
                  key={entry.key}
                  value={entry.key}
                  keywords={[entry.spec.title, entry.spec.summary, category]}
                  title={entry.spec.summary}
                  draggable
                  onDragStart={({ dataTransfer }) => dataTransfer.setData(NODE_DRAG, entry.key)}
                  onSelect={() => onPick(entry)}
                >
                  <span className={`port-mark type-${Object.values(entry.spec.outputs).at(0)?.type}`} />
                  {entry.spec.title}
                </Command.Item>
              ))}
          </Command.Group>
        ))}
      </Command.List>
    </Command>
  );
}
