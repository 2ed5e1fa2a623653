import * as Radix from '@radix-ui/react-dialog';
import { X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { closeDialog } from '../shell/workspace.ts';

interface Props {
  title: string;
  size?: 'narrow' | 'wide';
  /** Hides the editor behind the dialog. */
  opaque?: boolean;
  /** Beside the title. */
  tools?: ReactNode;
  /** For a dialog whose owner keeps track of whether it is open. */
  onClose?: () => void;
  children: ReactNode;
}

export function Dialog({ title, size = 'narrow', opaque, tools, onClose = closeDialog, children }: Props): ReactNode {
  const [opener] = useState(document.activeElement);
  const returnFocus = (event: Event): void => {
    event.preventDefault();
    if (document.activeElement === document.body && opener instanceof HTMLElement) opener.focus();
  };
  const ignoreWithin =
    (selector: string) =>
    (event: Event): void => {
      if (event.target instanceof Element && event.target.closest(selector)) event.preventDefault();
    };
  return (
    <Radix.Root open onOpenChange={onClose}>
      <Radix.Portal>
        <Radix.Overlay className={opaque ? 'overlay opaque' : 'overlay'} />
        <Radix.Content
          className={`dialog ${size}`}
          aria-describedby={undefined}
          onCloseAutoFocus={returnFocus}
          onInteractOutside={ignoreWithin(opaque ? '*' : '.notices, .notice')}
          onEscapeKeyDown={ignoreWithin('.inline-text')}
        >
          <header>
            <Radix.Title>{title}</Radix.Title>
            {tools}
          </header>
          <div className="dialog-body">{children}</div>
          <Radix.Close className="icon-button" aria-label="Close">
            <X />
          </Radix.Close>
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}
