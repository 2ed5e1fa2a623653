import { Clock, CloudDownload, Paperclip } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { assetsOf } from '../../graph-runtime/document/assets.ts';
import { loadDocument } from '../../graph-runtime/document/load.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { presets } from '../../nodes/catalog/presets.ts';
import { isPretrained } from '../../ops/networks/pretrained.ts';
import { type StoredEntry, useLibrary } from '../library/library.ts';
import { Thumbnail } from '../library/Thumbnail.tsx';
import { attempt } from '../shell/notify.ts';
import { closeDialog, showDialog } from '../shell/workspace.ts';
import { Dialog } from '../widgets/Dialog.tsx';
import { useLoaded } from '../widgets/use-loaded.ts';
import { openOwnPreset, openPreset } from './open-preset.ts';
import { PRESET_GUIDE, PRESET_TASKS, searchWords, TIMES } from './preset-guide.ts';
import { thumbnailOf } from './thumbnails.ts';

type Preset = GraphDocument & { name: string };

/** Ignored in a search, so that a whole sentence can match. */
const STOP_WORDS = new Set(['a', 'an', 'the', 'my', 'it', 'to', 'of', 'from', 'make', 'create']);

function loadPresets(): Promise<Preset[]> {
  return Promise.all(
    Object.keys(PRESET_GUIDE).map(async (name) => ({
      ...(await loadDocument(presets.get(name) ?? '')).document,
      name,
    })),
  );
}

function wordsIn(text: string): string[] {
  return text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
}

/** Each search word must be a prefix or the plural of a word in the texts. */
function matches(texts: string[], search: string): boolean {
  const known = wordsIn(texts.join(' '));
  // Scripts without spaces have no words to start with.
  const occurs = (word: string, other: string): boolean =>
    /^[\p{Script=Latin}\p{N}]/u.test(word) ? other.startsWith(word) : other.includes(word);
  return wordsIn(search).every(
    (word) => STOP_WORDS.has(word) || known.some((other) => occurs(word, other) || `${other}s` === word),
  );
}

/** The task of a preset that is named in the search comes first. */
function wordsInName(name: string, search: string): number {
  const parts = name.split('-');
  return wordsIn(search).filter((word) => !STOP_WORDS.has(word) && parts.includes(word)).length;
}

function DownloadNeed({ nodes, groups = [] }: GraphDocument): ReactNode {
  const all = [...nodes, ...groups.flatMap((group) => group.nodes)];
  return all.some(({ params }) => typeof params.model === 'string' && isPretrained(params.model)) ? (
    <em>
      <CloudDownload /> Needs a download
    </em>
  ) : (
    <span>No download</span>
  );
}

function closeAndOpen(open: () => Promise<void>): void {
  closeDialog();
  void attempt('The preset could not be opened', open);
}

function Card(preset: Preset): ReactNode {
  const { name, title, description } = preset;
  return (
    <button className="card" data-preset={name} title={description} onClick={() => closeAndOpen(() => openPreset(name))}>
      <img alt="" src={thumbnailOf(name)} />
      <span>
        <span className="card-head">
          <strong>{title}</strong>
          <code>{name}</code>
        </span>
        <small>{description}</small>
        <span className="card-foot">
          <span>
            <Clock /> {TIMES[PRESET_GUIDE[name].time]}
          </span>
          <DownloadNeed {...preset} />
        </span>
      </span>
    </button>
  );
}

function OwnCard({ entry }: { entry: StoredEntry }): ReactNode {
  const { title, document } = entry;
  const file = assetsOf(document).at(0);
  return (
    <button
      className="card"
      data-own-preset={title}
      title={document.description}
      onClick={() => closeAndOpen(() => openOwnPreset(entry))}
    >
      <Thumbnail entry={entry} />
      <span>
        <span className="card-head">
          <strong>{title}</strong>
        </span>
        <small>{document.description}</small>
        <span className="card-foot">
          <span className="card-photo">
            {file && <Paperclip />} <span>{file?.name}</span>
          </span>
          <DownloadNeed {...document} />
        </span>
      </span>
    </button>
  );
}

function OwnPresets({ entries }: { entries: StoredEntry[] }): ReactNode {
  return (
    <section aria-label="My presets">
      <div className="own-presets-head">
        <h3>My presets</h3>
        <button className="link" onClick={() => showDialog('collection')}>
          Rename, delete, export…
        </button>
      </div>
      <div className="cards">
        {entries.map((entry) => (
          <OwnCard key={entry.title} entry={entry} />
        ))}
      </div>
    </section>
  );
}

export function Presets(): ReactNode {
  const [all] = useLoaded('The presets could not be listed', loadPresets);
  const [search, setSearch] = useState('');
  const entries = useLibrary((state) => state.entries);
  if (!all) return null;
  const found = all.filter(({ name, title, description }) => matches([name, title, description, searchWords(name)], search));
  const own = entries.filter(({ kind, title, document }) => kind === 'preset' && matches([title, document.description, 'mine own presets'], search));
  const namedWords = (task: string): number =>
    Math.max(0, ...found.map(({ name }) => (PRESET_GUIDE[name].task === task ? wordsInName(name, search) : 0)));
  const tasks = Object.entries(PRESET_TASKS).sort(([a], [b]) => namedWords(b) - namedWords(a));
  const tools = (
    <input
      type="search"
      aria-label="Search the presets"
      placeholder="Search: seamless, remove, normal…"
      value={search}
      onChange={({ target }) => setSearch(target.value)}
    />
  );
  return (
    <Dialog title="Presets" size="wide" tools={tools}>
      {own.length > 0 && <OwnPresets entries={own} />}
      {tasks.map(([task, { title }]) => {
        const members = found.filter(({ name }) => PRESET_GUIDE[name].task === task);
        return (
          members.length > 0 && (
            <section key={task}>
              <h3>{title}</h3>
              <div className="cards">
                {members.map((preset) => (
                  <Card key={preset.name} {...preset} />
                ))}
              </div>
            </section>
          )
        );
      })}
      {found.length + own.length === 0 && <p className="muted">No preset matches.</p>}
      {found.length > 0 && (
        <p className="muted">
          Times are for a preset's defaults on two cores. A download is a network's weights; the built-in network can stand in, as it did for these pictures.
        </p>
      )}
    </Dialog>
  );
}
