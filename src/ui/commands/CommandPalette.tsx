import { Command } from 'cmdk';
import { Search } from 'lucide-react';
import type { ReactNode } from 'react';
import { presets } from '../../nodes/catalog/presets.ts';
import { useScope } from '../documents/scope.ts';
import { select } from '../graph/flow-state.ts';
import { addNodeEntry, allNodeEntries } from '../graph/node-entries.ts';
import { titleOf } from '../graph/nodes.ts';
import { score } from '../graph/NodeSearch.tsx';
import { fitGraph, placeInView } from '../graph/placement.ts';
import { openPreset } from '../presets/open-preset.ts';
import { searchWords } from '../presets/preset-guide.ts';
import { currentLayout, hasCanvas } from '../shell/layout.ts';
import { closeDialog } from '../shell/workspace.ts';
import { Dialog } from '../widgets/Dialog.tsx';
import { COMMANDS, isEnabled, keysText, runCommand } from './commands.ts';

interface Entry {
  label: string;
  hint?: string;
  description?: string;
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
    ...graph.nodes
      .slice(0, MAX_NODES_LISTED)
      .map((node) => ({ label: `Go to ${titleOf(node, catalog)}`, hint: node.id, run: () => goTo(node.id) })),
    ...allNodeEntries().map((entry) => ({
      label: `Add ${entry.spec.title}`,
      description: entry.spec.summary,
      hint: entry.spec.category,
      run: () => addNodeEntry(entry, placeInView()),
    })),
  ];
  return [
    ...commands.map(({ label, keys, run }) => ({ label, hint: keys && keysText(keys[0]), run })),
    ...(hasCanvas(currentLayout()) ? onCanvas() : []),
    ...[...presets.keys()].map((name) => ({
      label: `Open the preset ${name}`,
      description: searchWords(name),
      run: () => openPreset(name),
    })),
  ];
}

export function CommandPalette(): ReactNode {
  const choose = (entry: Entry): void => {
    closeDialog();
    // Runs after the dialog has released the focus.
    setTimeout(() => runCommand(entry));
  };
  return (
    <Dialog title="Commands">
      <Command className="search" label="Search commands" filter={score} vimBindings={false}>
        <div className="search-bar">
          <Search />
          <Command.Input placeholder="A command, a node or a preset" />
        </div>
        <Command.List>
          <Command.Empty>Nothing matches.</Command.Empty>
          {entries().map((entry, i) => (
            <Command.Item
              key={i}
              value={String(i)}
              keywords={[entry.label, entry.hint ?? '', entry.description ?? '']}
              onSelect={() => choose(entry)}
            >
              {entry.label} <kbd>{entry.hint}</kbd>
            </Command.Item>
          ))}
        </Command.List>
      </Command>
    </Dialog>
  );
}
