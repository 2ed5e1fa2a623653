import * as Menu from '@radix-ui/react-dropdown-menu';
import { Check, ChevronDown } from 'lucide-react';
import type { ReactNode } from 'react';
import { type CommandId, COMMANDS, isEnabled, keysText, runCommand } from './commands.ts';

/** Command ids, in groups that the menu separates with lines. */
export type MenuGroups = CommandId[][];

/** If the command moved the focus, the closing menu must not take it back. */
function keepFocus(event: Event): void {
  if (document.activeElement !== document.body) event.preventDefault();
}

export function MenuContent({ children }: { children: ReactNode }): ReactNode {
  return (
    <Menu.Portal>
      <Menu.Content className="menu" align="start" sideOffset={4} collisionPadding={8} onCloseAutoFocus={keepFocus}>
        {children}
      </Menu.Content>
    </Menu.Portal>
  );
}

interface ItemProps {
  label: string;
  keys?: string;
  checked?: boolean;
  disabled?: boolean;
  onSelect: () => void;
}

export function MenuItem({ label, keys, checked, ...rest }: ItemProps): ReactNode {
  const content = (
    <>
      <span>{label}</span>
      {checked && <Check />}
      {keys && <kbd aria-hidden>{keysText(keys)}</kbd>}
    </>
  );
  const Item = checked === undefined ? Menu.Item : Menu.CheckboxItem;
  return (
    <Item className="menu-item" {...(checked !== undefined && { checked })} {...rest}>
      {content}
    </Item>
  );
}

export function CommandItems({
  groups,
  onlyEnabled = false,
}: {
  groups: MenuGroups;
  onlyEnabled?: boolean;
}): ReactNode {
  return groups.map((ids, group) => (
    <Menu.Group key={group}>
      {ids.map((id) => {
        const command = COMMANDS[id];
        const disabled = !isEnabled(command);
        return (
          !(disabled && onlyEnabled) && (
            <MenuItem
              key={id}
              label={command.label}
              keys={command.keys?.[0]}
              checked={command.checked?.()}
              disabled={disabled}
              onSelect={() => runCommand(command)}
            />
          )
        );
      })}
    </Menu.Group>
  ));
}

export function Dropdown({ label, groups }: { label: string; groups: MenuGroups }): ReactNode {
  return (
    <Menu.Root modal={false}>
      <Menu.Trigger className="button quiet">
        {label} <ChevronDown />
      </Menu.Trigger>
      <MenuContent>
        <CommandItems groups={groups} />
      </MenuContent>
    </Menu.Root>
  );
}
