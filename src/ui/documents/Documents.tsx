import { fromUint8Array } from 'js-base64';
import { Copy, FilePlus, FolderArchive, FolderInput, History, Pencil, Trash2 } from 'lucide-react';
import { type ReactNode, useCallback, useEffect, useState } from 'react';
import { holdAssetsIn } from '../files/asset-store.ts';
import { countRuns, type Run } from '../history/run.ts';
import { attempt } from '../shell/notify.ts';
import { closeDialog } from '../shell/workspace.ts';
import { exportAll } from '../storage/backup.ts';
import type { Listing } from '../storage/records.ts';
import { chooseAndRestore } from '../storage/restore.ts';
import { UnreadableList } from '../storage/UnreadableList.tsx';
import { Dialog } from '../widgets/Dialog.tsx';
import { IconButton } from '../widgets/IconButton.tsx';
import { InlineText } from '../widgets/InlineText.tsx';
import { useLoaded } from '../widgets/use-loaded.ts';
import { whenSaved } from './autosave.ts';
import { useDocument } from './document.ts';
import { readThumbnail, readVersions, type SavedDocument } from './document-store.ts';
import { listDocuments } from './journal.ts';
import { deleteSaved, duplicateSaved, openVersion, renameSaved, runsOfDocuments } from './manage.ts';
import { newDocument, openSaved } from './open.ts';

type Listed = SavedDocument & { thumbnail?: string };
type Perform = (doing: string, work: () => Promise<unknown>) => void;

async function thumbnailUrl(id: string): Promise<string | undefined> {
  const blob = await readThumbnail(id);
  return blob && `data:${blob.type};base64,${fromUint8Array(new Uint8Array(await blob.arrayBuffer()))}`;
}

async function loadDocuments(): Promise<Listing<Listed>> {
  await whenSaved();
  const { records, unreadable } = await listDocuments();
  const all = records.filter(
    ({ id, edited }) =>
      edited || (id === useDocument.getState().id && useDocument.getState().document.nodes.length > 0),
  );
  const withThumbnails = all.map(async (saved) => {
    // A thumbnail is made again whenever its document is computed.
    return { ...saved, thumbnail: await thumbnailUrl(saved.id).catch(() => undefined) };
  });
  return { records: await Promise.all(withThumbnails), unreadable };
}

function closeAndOpen(work: () => Promise<void>): void {
  closeDialog();
  void attempt('It could not be opened, and is kept as it is', work);
}

function Versions({ id }: { id: string }): ReactNode {
  const [versions] = useLoaded(
    'The earlier versions could not be listed',
    useCallback(() => readVersions(id), [id]),
  );
  return (
    <div className="versions">
      <span className="muted">
        {versions?.length ? 'Open a copy of the version of' : 'There are no earlier versions yet.'}
      </span>
      {versions?.map((version, i) => (
        <button key={i} className="button" onClick={() => closeAndOpen(() => openVersion(version))}>
          {new Date(version.savedAt).toLocaleString()}
        </button>
      ))}
    </div>
  );
}

function Row({
  listed: { thumbnail, ...saved },
  perform,
  onDelete,
}: {
  listed: Listed;
  perform: Perform;
  onDelete: () => void;
}): ReactNode {
  const [mode, setMode] = useState<'renaming' | 'versions'>();
  const isOpen = useDocument(({ id }) => id === saved.id);
  const { title } = saved;
  const onRenamed = (text: string | undefined): void => {
    setMode(undefined);
    if (text) perform('It could not be renamed', () => renameSaved(saved, text));
  };
  return (
    <li className="document-row" tabIndex={-1}>
      {thumbnail ? <img alt="" src={thumbnail} /> : <span className="no-picture" />}
      {mode === 'renaming' ? (
        <InlineText label="Name" value={title} onDone={onRenamed} />
      ) : (
        <button
          className="document-name"
          onClick={() => (isOpen ? closeDialog() : closeAndOpen(() => openSaved(saved)))}
        >
          <strong>{title || 'Untitled'}</strong>
          <small>{isOpen ? 'Open now' : new Date(saved.savedAt).toLocaleString()}</small>
        </button>
      )}
      <IconButton icon={Pencil} label={`Rename ${title}`} onClick={() => setMode('renaming')} />
      <IconButton
        icon={Copy}
        label={`Duplicate ${title}`}
        onClick={() => perform('It could not be duplicated', () => duplicateSaved(saved))}
      />
      <IconButton
        icon={History}
        label={`Earlier versions of ${title}`}
        aria-pressed={mode === 'versions'}
        onClick={() => setMode(mode ? undefined : 'versions')}
      />
      <IconButton icon={Trash2} label={`Delete ${title}`} onClick={onDelete} />
      {mode === 'versions' && <Versions id={saved.id} />}
    </li>
  );
}

interface Deletion {
  name: string;
  all: SavedDocument[];
  runs: Run[];
}

function historyText(runs: Run[]): string {
  const starred = runs.filter((run) => run.starred).length;
  return countRuns(runs.length) + (starred > 0 ? ` (${starred} starred)` : '');
}

/**
 * Returns a function that deletes documents with their runs, and a status line with an Undo button for each deletion.
 * If any of the runs is starred, it asks first.
 */
export function useDeletions(perform: Perform): [(name: string, all: SavedDocument[]) => void, ReactNode] {
  const [done, setDone] = useState<(Deletion & { undo: () => Promise<unknown> })[]>([]);
  const [asked, setAsked] = useState<Deletion>();
  useEffect(() => {
    const texts = done.flatMap(({ all, runs }) => [
      ...all.map(({ text }) => text),
      ...runs.flatMap((run) => run.assets),
    ]);
    return holdAssetsIn(texts.join());
  }, [done]);
  const remove = (name: string, all: SavedDocument[], confirmed = false): void =>
    perform(`${name} could not be deleted`, async () => {
      const runs = await runsOfDocuments(all);
      if (!confirmed && runs.some(({ starred }) => starred)) return setAsked({ name, all, runs });
      setAsked(undefined);
      const undo = await deleteSaved(all, runs);
      setDone((last) => [...last, { name, all, runs, undo }]);
    });
  const lines = done.map((deletion, i) => (
    <p key={i} className="deleted" role="status">
      <span>
        Deleted {deletion.name}
        {deletion.runs.length > 0 && ` and ${historyText(deletion.runs)}`}.
      </span>
      <button
        className="button"
        onClick={() =>
          perform('It could not be brought back', () =>
            deletion.undo().then(() => setDone((last) => last.filter((other) => other !== deletion))),
          )
        }
      >
        Undo
      </button>
    </p>
  ));
  const question = asked && (
    <p key="question" className="deleted" role="alert">
      <span>
        Deleting {asked.name} also deletes {historyText(asked.runs)}.
      </span>
      <button className="button" onClick={() => remove(asked.name, asked.all, true)}>
        Delete anyway
      </button>
      <button className="button" autoFocus onClick={() => setAsked(undefined)}>
        Keep
      </button>
    </p>
  );
  return [remove, [...lines, question]];
}

export function Documents(): ReactNode {
  const [documents, perform] = useLoaded('Your documents could not be listed', loadDocuments);
  const [remove, deletions] = useDeletions(perform);
  const tools = (
    <>
      <button className="button" onClick={() => closeAndOpen(newDocument)}>
        <FilePlus /> New
      </button>
      <button className="button" onClick={() => void exportAll()}>
        <FolderArchive /> Export all
      </button>
      <button
        className="button"
        title="Adds the documents in a ZIP file from Export all"
        onClick={() => perform('The backup could not be restored', chooseAndRestore)}
      >
        <FolderInput /> Restore
      </button>
    </>
  );
  return (
    <Dialog title="My documents" tools={tools}>
      {deletions}
      <UnreadableList records={documents?.unreadable} perform={perform} />
      <ul>
        {documents?.records.map((listed) => (
          <Row
            key={listed.id}
            listed={listed}
            perform={perform}
            onDelete={() => remove(`"${listed.title}"`, [listed])}
          />
        ))}
      </ul>
      <p className="muted">Whatever you edit or run is kept here, in this browser only.</p>
    </Dialog>
  );
}
