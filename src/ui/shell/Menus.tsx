import * as Menu from '@radix-ui/react-dropdown-menu';
import { ChevronDown } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { loadDocument } from '../../graph-runtime/document/load.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { presets } from '../../nodes/presets.ts';
import { chooseAndOpen, newDocument, openPreset, openSaved, saveToFile } from '../actions/documents.ts';
import { useDocument } from '../state/document.ts';
import { attempt } from '../state/notices.ts';
import { listDocuments, type SavedDocument } from '../storage/documents.ts';

function Dropdown({ label, children }: { label: string; children: ReactNode }): ReactNode {
  return (
    <Menu.Root modal={false}>
      <Menu.Trigger className="button quiet">
        {label} <ChevronDown />
      </Menu.Trigger>
      <Menu.Portal>
        <Menu.Content
          className="menu"
          align="start"
          sideOffset={6}
          onCloseAutoFocus={(event) => document.activeElement?.tagName === 'INPUT' && event.preventDefault()}
        >
          {children}
        </Menu.Content>
      </Menu.Portal>
    </Menu.Root>
  );
}

function Item({
  title,
  detail,
  keys,
  onSelect,
}: {
  title: string;
  detail?: string;
  keys?: string;
  onSelect: () => Promise<void>;
}): ReactNode {
  return (
    <Menu.Item
      className="menu-item"
      textValue={title}
      onSelect={() => void attempt(`${title} could not be opened`, onSelect)}
    >
      <span>{title}</span>
      {keys && <kbd>{keys}</kbd>}
      {detail && <small>{detail}</small>}
    </Menu.Item>
  );
}

function EarlierDocuments(): ReactNode {
  const [documents, setDocuments] = useState<SavedDocument[]>([]);
  const current = useDocument((state) => state.id);
  useEffect(
    () => void attempt('Your documents could not be listed', async () => setDocuments(await listDocuments())),
    [],
  );
  const others = documents.filter(({ id }) => id !== current);
  return (
    others.length > 0 && (
      <Menu.Group>
        <Menu.Label className="menu-label">In this browser</Menu.Label>
        {others.map((saved) => (
          <Item
            key={saved.id}
            title={saved.title}
            detail={new Date(saved.savedAt).toLocaleString()}
            onSelect={() => openSaved(saved)}
          />
        ))}
      </Menu.Group>
    )
  );
}

export function FileMenu(): ReactNode {
  return (
    <Dropdown label="File">
      <Item title="New" onSelect={newDocument} />
      <Item title="Open…" keys="Ctrl+O" onSelect={chooseAndOpen} />
      <Item title="Save" keys="Ctrl+S" onSelect={saveToFile} />
      <EarlierDocuments />
    </Dropdown>
  );
}

const presetDocuments = Promise.all(
  [...presets].map(async ([name, text]) => ({ name, ...(await loadDocument(text)).document })),
);

export function PresetMenu(): ReactNode {
  const [documents, setDocuments] = useState<(GraphDocument & { name: string })[]>([]);
  useEffect(() => void presetDocuments.then(setDocuments), []);
  return (
    <Dropdown label="Presets">
      {documents.map(({ name, title, description }) => (
        <Item key={name} title={title} keys={name} detail={description} onSelect={() => openPreset(name)} />
      ))}
    </Dropdown>
  );
}
