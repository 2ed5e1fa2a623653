// Buttons for the viewer's toolbar.
import * as Menu from '@radix-ui/react-dropdown-menu';
import { ChevronDown, Columns2, Download, Maximize2, Minimize2, Pin, Sheet, Snowflake } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Source } from '../../graph-runtime/document/schema.ts';
import { PICTURE_FORMATS, type PictureFormat } from '../../nodes/wire-types/image/formats.ts';
import { MenuContent, MenuItem } from '../commands/Menus.tsx';
import { downloadResult } from '../files/export.ts';
import { hasCanvas, useLayout } from '../shell/layout.ts';
import { useWorkspace } from '../shell/workspace.ts';
import { IconButton } from '../widgets/IconButton.tsx';
import { useKept } from './kept-picture.ts';

export function PictureDownload({
  source: { node, port },
  disabled,
  formats,
}: {
  source: Source;
  disabled: boolean;
  formats: boolean;
}): ReactNode {
  return (
    <div className="split-button">
      <IconButton
        icon={Download}
        label="Download this picture"
        disabled={disabled}
        onClick={() => void downloadResult(node, port)}
      />
      {formats && (
        <Menu.Root modal={false}>
          <Menu.Trigger className="icon-button" aria-label="Download as" title="Download as" disabled={disabled}>
            <ChevronDown />
          </Menu.Trigger>
          <MenuContent>
            {Object.entries(PICTURE_FORMATS).map(([format, label]) => (
              <MenuItem
                key={format}
                label={label}
                onSelect={() => void downloadResult(node, port, format as PictureFormat)}
              />
            ))}
            <MenuItem
              label="PNG with the graph and its photos"
              onSelect={() => void downloadResult(node, port, undefined, true)}
            />
          </MenuContent>
        </Menu.Root>
      )}
    </div>
  );
}

/** `source` is the output that the Pin button pins. */
export function ViewerButtons({ source, pinned }: { source: Source | undefined; pinned: boolean }): ReactNode {
  const expanded = useWorkspace((state) => state.viewerExpanded);
  const comparing = useWorkspace((state) => state.comparing);
  const kept = useKept();
  if (!hasCanvas(useLayout())) return null;
  return (
    <>
      {pinned && kept.picture && !comparing && (
        <IconButton
          icon={Snowflake}
          label="Keep the picture as it was pinned"
          aria-pressed={kept.shown}
          onClick={() => useKept.setState({ shown: !kept.shown })}
        />
      )}
      {pinned && (
        <IconButton
          icon={Columns2}
          label="Compare with the selected node"
          title="Compare with the selected node, or the picture as it was pinned with the latest"
          aria-pressed={comparing}
          onClick={() => useWorkspace.setState({ comparing: !comparing })}
        />
      )}
      {source && (
        <IconButton
          icon={Pin}
          label="Pin, to keep it in view or to compare"
          aria-pressed={pinned}
          onClick={() => useWorkspace.setState({ pinned: pinned ? undefined : source, comparing: false })}
        />
      )}
      <IconButton
        icon={expanded ? Minimize2 : Maximize2}
        label="Large viewer"
        aria-pressed={expanded}
        onClick={() => useWorkspace.setState({ viewerExpanded: !expanded })}
      />
    </>
  );
}

export function CsvDownload({ source: { node, port } }: { source: Source }): ReactNode {
  return (
    <IconButton icon={Sheet} label="Download the numbers as CSV" onClick={() => void downloadResult(node, port)} />
  );
}
