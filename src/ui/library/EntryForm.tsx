import './library.css';
import { type ReactNode, useState } from 'react';
import {
  type EntryKind,
  freeTitle,
  type LibraryEntry,
  MAX_TITLE_LENGTH,
  normalTitle,
} from '../../graph-runtime/document/library-entry.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { choicesOf, withControls } from '../../graph-runtime/groups/exposing.ts';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import { notify } from '../shell/notify.ts';
import { closeDialog } from '../shell/workspace.ts';
import { requestPersistence } from '../storage/persistence.ts';
import { ControlChooser, type ControlRow } from './ControlChooser.tsx';
import { saveEntry, type StoredEntry, undoAction, useLibrary } from './library.ts';

interface Props {
  kind: EntryKind;
  graph: GraphDocument;
  /** Makes the entry from the graph with the chosen title, description and controls. */
  toEntry: (graph: GraphDocument) => LibraryEntry | Promise<LibraryEntry>;
  onSaved?: (graph: GraphDocument) => void;
  /** Beside the name. */
  picture?: ReactNode;
  /** Above the buttons. */
  children?: ReactNode;
}

const WORDS = {
  preset: { control: 'control', place: 'under Presets' },
  node: { control: 'setting', place: 'in the node list' },
} as const;

/** Enter never replaces an entry: that takes its own button. */
export function EntryForm({ kind, graph, toEntry, onSaved, picture, children }: Props): ReactNode {
  const { entries, titles } = useLibrary();
  const [name, setName] = useState(graph.title);
  const [description, setDescription] = useState(graph.description);
  const [rows, setRows] = useState<ControlRow[]>(() => choicesOf(graph).map((row) => ({ ...row, chosen: true })));
  const [saving, setSaving] = useState(false);
  const [problem, setProblem] = useState<string>();
  const wanted = normalTitle(name);
  const free = freeTitle(wanted, titles);
  const namesake = entries.find(({ title }) => title === wanted);
  const taken = free !== wanted && !saving;

  const save = async (replaced?: StoredEntry): Promise<void> => {
    if (!wanted) return setProblem('Give it a name.');
    setSaving(true);
    try {
      const title = replaced?.title ?? free;
      const chosen = rows.filter((row) => row.chosen);
      const edited = { ...withControls(graph, chosen), title, description: description.trim() };
      const undo = await saveEntry(await toEntry(edited), replaced);
      onSaved?.(edited);
      closeDialog();
      const message = `"${title}" ${replaced ? 'was replaced' : 'is'} in your collection, ${WORDS[kind].place}.`;
      notify({ kind: 'hint', message, action: replaced && undoAction(undo) });
      void requestPersistence();
    } catch (error) {
      setProblem(`It could not be saved: ${messageOf(error)}`);
      setSaving(false);
    }
  };

  return (
    <form
      className="entry-form"
      onSubmit={(event) => {
        event.preventDefault();
        void save();
      }}
    >
      <div className="entry-head">
        {picture}
        <div>
          <label>
            Name
            <input
              autoFocus
              required
              autoComplete="off"
              maxLength={MAX_TITLE_LENGTH}
              value={name}
              onFocus={({ target }) => target.select()}
              onChange={({ target }) => setName(target.value)}
            />
          </label>
          <label>
            Description
            <textarea rows={4} value={description} onChange={({ target }) => setDescription(target.value)} />
          </label>
        </div>
      </div>
      <ControlChooser graph={graph} noun={WORDS[kind].control} rows={rows} onChange={setRows} />
      {children}
      <footer className="entry-buttons">
        <p role="status" className={problem ? 'failure' : 'warning'}>
          {problem ?? (taken && `You already have ${namesake ? `a ${namesake.kind}` : 'an entry'} called "${wanted}".`)}
        </p>
        {taken && namesake?.kind === kind && (
          <button type="button" className="button" onClick={() => void save(namesake)}>
            Replace it
          </button>
        )}
        <button className="button primary" disabled={saving}>
          <span>{taken ? `Save as "${free}"` : `Save ${kind}`}</span>
        </button>
      </footer>
    </form>
  );
}
