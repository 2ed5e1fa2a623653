import { Command } from 'cmdk';
import { Search } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { presets } from '../../nodes/catalog/presets.ts';
import { useScope } from '../documents/scope.ts';
import { select } from '../graph/flow-state.ts';
import { addNodeEntry, allNodeEntries } from '../graph/node-entries.ts';
import { titleOf } from '../graph/nodes.ts';
import { fitGraph, placeInView } from '../graph/placement.ts';
import { ranked, type Searchable, searchableNode } from '../graph/search.ts';
import { useLibrary } from '../library/library.ts';
import { openOwnPreset, openPreset } from '../presets/open-preset.ts';
import { searchWords } from '../presets/preset-guide.ts';
import { currentLayout, hasCanvas } from '../shell/layout.ts';
import { closeDialog } from '../shell/workspace.ts';
import { Dialog } from '../widgets/Dialog.tsx';
import { COMMANDS, isEnabled, keysText, runCommand } from './commands.ts';

interface Entry extends Searchable {
  hint?: string;
  isNode?: boolean;
  run: () => unknown;
}

/** Only this many nodes are listed and searched, to keep the list fast. */
const MAX_NODES_LISTED = 500;

function goTo(id: string): void {
  select(id);
  fitGraph([id]);
  document.querySelector<HTMLElement>(`.react-flow__node[data-id="${CSS.escape(id)}"]`)?.focus({ preventScroll: true });
}

function entries(): Entry[] {
  const { graph, catalog } = useScope.getState();
  const commands = Object.values(COMMANDS).filter((command) => command !== COMMANDS.commands && isEnabled(command));
  const onCanvas = (): Entry[] => [
    ...graph.nodes.slice(0, MAX_NODES_LISTED).map((node) => ({
      label: `Go to ${titleOf(node, catalog)}`,
      name: titleOf(node, catalog),
      hint: node.id,
      run: () => goTo(node.id),
    })),
    ...allNodeEntries().map((entry) => ({
      ...searchableNode(entry.spec),
      label: `Add ${entry.spec.title}`,
      isNode: true,
      hint: entry.spec.category,
      run: () => addNodeEntry(entry, placeInView()),
    })),
  ];
  return [
    ...commands.map(({ label, keys, run }) => ({ label, hint: keys && keysText(keys[0]), run })),
    ...(hasCanvas(currentLayout()) ? onCanvas() : []),
    ...useLibrary
      .getState()
      .entries.filter(({ kind }) => kind === 'preset')
      .map((entry) => ({
        label: `Open my preset ${entry.title}`,
        description: entry.document.description,
        run: () => openOwnPreset(entry),
      })),
    ...[...presets.keys()].map((name) => ({
      label: `Open the preset ${name}`,
      description: searchWords(name),
      run: () => openPreset(name),
    })),
  ];
}

/** A node's exact title finds that node before anything else of that name. */
function matching(all: Entry[], search: string): Entry[] {
  const isTitle = ({ isNode, name }: Entry): boolean =>
    isNode === true && name?.toLowerCase() === search.trim().toLowerCase();
  return ranked([...all.filter(isTitle), ...all.filter((entry) => !isTitle(entry))], search, (entry) => ({
    ...entry,
    description: `${entry.hint ?? ''} ${entry.description ?? ''}`,
  }));
}

export function CommandPalette(): ReactNode {
  const [search, setSearch] = useState('');
  const all = entries();
  const choose = (entry: Entry): void => {
    closeDialog();
    // Runs after the dialog has released the focus.
    setTimeout(() => runCommand(entry));
  };
  return (
    <Dialog title="Commands">
      <Command className="search" label="Search commands" shouldFilter={false} vimBindings={false}>
        <div className="search-bar">
          <Search />
          <Command.Input placeholder="A command, a node or a preset" value={search} onValueChange={setSearch} />
        </div>
        <Command.List>
          <Command.Empty>Nothing matches.</Command.Empty>
          {matching(all, search).map((entry) => (
            <Command.Item key={all.indexOf(entry)} value={String(all.indexOf(entry))} onSelect={() => choose(entry)}>
              {entry.label} <kbd>{entry.hint}</kbd>
            </Command.Item>
          ))}
        </Command.List>
      </Command>
    </Dialog>
  );
}
