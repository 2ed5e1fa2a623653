import type { ReactNode } from 'react';
import { Dialog } from '../widgets/Dialog.tsx';
import { COMMANDS, keysText } from './commands.ts';

const CANVAS = [
  ['Go to the next node, and select it', 'Tab, Enter'],
  ['Move the selected nodes', 'Arrow keys'],
  ["Open a node's menu", 'Shift+F10'],
  ['Select a box of nodes', 'Shift+drag'],
  ['Add to the selection', 'Shift+click or Ctrl+click'],
  ['Add a node here', 'Double-click'],
  ['Add a node that fits', 'Drop a wire'],
  ['Put a node into a wire', 'Drop it on the wire'],
];

const STEPPING = [
  ['One step back, or on', ', or .'],
  ['Several steps back, or on', '< or >'],
  ['Play or pause', 'K'],
];

export function Shortcuts(): ReactNode {
  const sections = new Map([
    ['Canvas', CANVAS],
    ['Stepping through a solver', STEPPING],
  ]);
  for (const { section, label, keys } of Object.values(COMMANDS))
    if (keys) sections.set(section, [...(sections.get(section) ?? []), [label.replace('…', ''), keys.join(' or ')]]);
  return (
    <Dialog title="Keyboard shortcuts" size="wide">
      <div className="shortcuts" tabIndex={0}>
        {[...sections].map(([section, rows]) => (
          <section key={section}>
            <h3>{section}</h3>
            <dl>
              {rows.map(([label, keys]) => (
                <div key={label}>
                  <dt>{label}</dt>
                  <dd>
                    <kbd>{keysText(keys)}</kbd>
                  </dd>
                </div>
              ))}
            </dl>
          </section>
        ))}
      </div>
    </Dialog>
  );
}
