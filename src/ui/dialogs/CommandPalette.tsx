import { Command } from 'cmdk';
import { Search } from 'lucide-react';
import type { ReactNode } from 'react';
import { presets } from '../../nodes/catalog/presets.ts';
import { COMMANDS, isEnabled, keysText, runCommand } from '../actions/commands.ts';
import { openPreset } from '../actions/presets.ts';
import { select } from '../graph/flow-state.ts';
import { score } from '../graph/NodeSearch.tsx';
import { addOffer, allOffers } from '../graph/offers.ts';
import { fitGraph, placeInView } from '../graph/placement.ts';
import { currentLayout, hasCanvas } from '../state/layout.ts';
import { useScope } from '../state/scope.ts';
import { titleOf } from '../state/selectors.ts';
import { closeDialog, Dialog } from './Dialog.tsx';
import { searchWords } from './preset-guide.ts';

interface Entry {
  label: string;
  aside?: string;
  about?: string;
  run: () => unknown;
}

/** More would make the list slow; the search still finds nodes by the first so many. */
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
      .map((node) => ({ label: `Go to ${titleOf(node, catalog)}`, aside: node.id, run: () => goTo(node.id) })),
    ...allOffers().map((offer) => ({
      label: `Add ${offer.spec.title}`,
      about: offer.spec.summary,
      aside: offer.spec.category,
      run: () => addOffer(offer, placeInView()),
    })),
  ];
  return [
    ...commands.map(({ label, keys, run }) => ({ label, aside: keys && keysText(keys[0]), run })),
    ...(hasCanvas(currentLayout()) ? onCanvas() : []),
    ...[...presets.keys()].map((name) => ({
      label: `Open the preset ${name}`,
      about: searchWords(name),
      run: () => openPreset(name),
    })),
  ];
}

export function CommandPalette(): ReactNode {
  const choose = (entry: Entry): void => {
    closeDialog();
    // Once the dialog has let go of the focus.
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
              keywords={[entry.label, entry.aside ?? '', entry.about ?? '']}
              onSelect={() => choose(entry)}
            >
              {entry.label} <kbd>{entry.aside}</kbd>
            </Command.Item>
          ))}
        </Command.List>
      </Command>
    </Dialog>
  );
}
