import type { ReactNode } from 'react';
import { type CommandId, COMMANDS, keysText, runCommand } from './commands.ts';

export function CommandButtons({ ids }: { ids: CommandId[] }): ReactNode {
  return (
    <div className="actions">
      {ids.map((id) => {
        const command = COMMANDS[id];
        return (
          <button
            key={id}
            className="button"
            title={command.keys && keysText(command.keys[0])}
            onClick={() => command.enabled?.() !== false && runCommand(command)}
          >
            {command.label}
          </button>
        );
      })}
    </div>
  );
}
