import { Clock, CloudDownload } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { loadDocument } from '../../graph-runtime/document/load.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { presets } from '../../nodes/catalog/presets.ts';
import { isPretrained } from '../../ops/networks/pretrained.ts';
import { attempt } from '../shell/notify.ts';
import { closeDialog } from '../shell/workspace.ts';
import { Dialog } from '../widgets/Dialog.tsx';
import { useLoaded } from '../widgets/use-loaded.ts';
import { openPreset } from './open-preset.ts';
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

/** Each search word must be a prefix or the plural of a word in the preset's text. */
function matches({ name, title, description }: Preset, search: string): boolean {
  const wordsIn = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  const known = wordsIn([name, title, description, searchWords(name)].join(' '));
  return wordsIn(search).every(
    (word) => STOP_WORDS.has(word) || known.some((other) => other.startsWith(word) || `${other}s` === word),
  );
}

function Card({ name, title, description, nodes }: Preset): ReactNode {
  const download = nodes.some(({ params }) => typeof params.model === 'string' && isPretrained(params.model));
  const open = (): void => {
    closeDialog();
    void attempt('The preset could not be opened', () => openPreset(name));
  };
  return (
    <button className="card" data-preset={name} title={description} onClick={open}>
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
          {download ? (
            <em>
              <CloudDownload /> Needs a download
            </em>
          ) : (
            <span>No download</span>
          )}
        </span>
      </span>
    </button>
  );
}

export function Presets(): ReactNode {
  const [all] = useLoaded('The presets could not be listed', loadPresets);
  const [search, setSearch] = useState('');
  if (!all) return null;
  const found = all.filter((preset) => matches(preset, search));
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
      {Object.entries(PRESET_TASKS).map(([task, { title }]) => {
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
      <p className="muted">
        {found.length === 0
          ? 'No preset matches.'
          : "Times are for a preset's defaults on two cores. A download is a network's weights; the built-in network can stand in, as it did for these pictures."}
      </p>
    </Dialog>
  );
}
