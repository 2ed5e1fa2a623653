import { FolderArchive, FolderInput, Pencil, Trash2 } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { descriptionOf, MAX_TITLE_LENGTH, normalTitle } from '../../graph-runtime/document/library-entry.ts';
import { holdAssetsIn } from '../files/asset-store.ts';
import { pickFiles } from '../files/file-dialogs.ts';
import { readFiles } from '../files/identify-file.ts';
import { openOwnPreset } from '../presets/open-preset.ts';
import { attempt } from '../shell/notify.ts';
import { closeDialog, useWorkspace } from '../shell/workspace.ts';
import { Dialog } from '../widgets/Dialog.tsx';
import { IconButton } from '../widgets/IconButton.tsx';
import { InlineText } from '../widgets/InlineText.tsx';
import { countOf, exportCollection, importCollections, useImportReports } from './collection-files.ts';
import { deleteEntry, renameEntry, type StoredEntry, type Undo, useLibrary } from './library.ts';
import { Thumbnail } from './Thumbnail.tsx';

const SECTIONS = { preset: 'Presets', node: 'Nodes' };

useWorkspace.subscribe(
  (now, before) =>
    before.dialog === 'collection' && now.dialog !== 'collection' && useImportReports.setState({ reports: [] }),
);

interface RowProps {
  entry: StoredEntry;
  chosen: boolean;
  /** `title` is given after a renaming. */
  onChoose: (chosen: boolean, title?: string) => void;
  onDelete: () => void;
}

function Row({ entry, chosen, onChoose, onDelete }: RowProps): ReactNode {
  const [renaming, setRenaming] = useState(false);
  const { kind, title } = entry;
  const onRenamed = (text = ''): void => {
    setRenaming(false);
    const wanted = normalTitle(text);
    if (!wanted) return;
    void attempt(`"${title}" could not be renamed`, async () => {
      if (wanted.length > MAX_TITLE_LENGTH) throw new Error(`a name has at most ${MAX_TITLE_LENGTH} characters.`);
      await renameEntry(entry, wanted);
      if (!chosen) onChoose(false, wanted);
    });
  };
  const open = (): void => {
    closeDialog();
    void attempt('The preset could not be opened', () => openOwnPreset(entry));
  };
  const Name = kind === 'preset' ? 'button' : 'span';
  return (
    <li className="entry-row" tabIndex={-1}>
      <input
        type="checkbox"
        aria-label={`Export ${title}`}
        checked={chosen}
        onChange={({ target }) => onChoose(target.checked)}
      />
      <Thumbnail entry={entry} />
      {renaming ? (
        <InlineText label="Name" value={title} onDone={onRenamed} />
      ) : (
        <Name className="entry-name" onClick={kind === 'preset' ? open : undefined}>
          <strong>{title}</strong>
          <small>{descriptionOf(entry)}</small>
        </Name>
      )}
      <IconButton icon={Pencil} label={`Rename ${title}`} onClick={() => setRenaming(true)} />
      <IconButton icon={Trash2} label={`Delete ${title}`} onClick={onDelete} />
    </li>
  );
}

function Reports(): ReactNode {
  return useImportReports((state) => state.reports).map(({ summary, remarks }, i) => (
    <div key={i} className="import-report" role="status">
      <strong>{summary}</strong>
      <ul>
        {remarks.map((remark, k) => (
          <li key={k}>{remark}</li>
        ))}
      </ul>
    </div>
  ));
}

export default function Collection(): ReactNode {
  const entries = useLibrary((state) => state.entries);
  const [leftOut, setLeftOut] = useState<string[]>([]);
  const [deletions, setDeletions] = useState<(Undo & { title: string })[]>([]);
  const [working, setWorking] = useState(false);
  useEffect(() => holdAssetsIn(deletions.map(({ text }) => text).join()), [deletions]);
  const chosen = entries.filter(({ title }) => !leftOut.includes(title));
  const choose = (title: string, on: boolean): void =>
    setLeftOut((last) => (on ? last.filter((other) => other !== title) : [...last, title]));
  const work = (what: string, task: () => Promise<void>): void => {
    setWorking(true);
    void attempt(what, task).then(() => setWorking(false));
  };
  const chooseAndImport = async (): Promise<void> => {
    const files = await pickFiles('.zip');
    if (files.length > 0) work('It could not be imported', async () => importCollections(await readFiles(files)));
  };
  const remove = (entry: StoredEntry): Promise<void> =>
    attempt(`"${entry.title}" could not be deleted`, async () => {
      const undo = await deleteEntry(entry);
      setDeletions((last) => [...last, { ...undo, title: entry.title }]);
    });
  const bringBack = (deletion: Undo): Promise<void> =>
    attempt('It could not be brought back', async () => {
      await deletion.run();
      setDeletions((last) => last.filter((other) => other !== deletion));
    });
  return (
    <Dialog title="My collection">
      <Reports />
      {deletions.map((deletion, i) => (
        <p key={i} className="deleted" role="status">
          <span>Deleted "{deletion.title}".</span>
          <button className="button" onClick={() => void bringBack(deletion)}>
            Undo
          </button>
        </p>
      ))}
      {Object.entries(SECTIONS).map(([kind, heading]) => {
        const members = entries.filter((entry) => entry.kind === kind);
        return (
          members.length > 0 && (
            <section key={kind}>
              <h3>{heading}</h3>
              <ul>
                {members.map((entry) => (
                  <Row
                    key={entry.title}
                    entry={entry}
                    chosen={chosen.includes(entry)}
                    onChoose={(on, title = entry.title) => choose(title, on)}
                    onDelete={() => void remove(entry)}
                  />
                ))}
              </ul>
            </section>
          )
        );
      })}
      {entries.length === 0 ? (
        <p className="muted">
          Your own presets and nodes will be here. Make one with <b>File › Save as a preset</b>, or with{' '}
          <b>Save as a node</b> on a group. Or import a collection: you can also drop its ZIP file on the editor.
        </p>
      ) : (
        <small>
          They are kept in this browser only. An exported collection has their photos, and also runs on the command
          line: <code>texloom run texloom-collection.zip:NAME</code>
        </small>
      )}
      <footer className="entry-buttons" aria-busy={working}>
        <button className="button" disabled={working} onClick={() => void chooseAndImport()}>
          <FolderInput /> Import…
        </button>
        <button
          className="button primary"
          disabled={working || chosen.length === 0}
          onClick={() => work('The collection could not be exported', () => exportCollection(chosen))}
        >
          <FolderArchive /> Export {chosen.length > 0 && countOf(chosen)}
        </button>
      </footer>
    </Dialog>
  );
}
