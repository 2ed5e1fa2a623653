import { type ReactNode, useState } from 'react';
import { type PinnedResult, storeUsage } from '../../graph-runtime/cache/pins.ts';
import { formatBytes } from '../../ops/errors.ts';
import { PRETRAINED } from '../../ops/networks/pretrained.ts';
import { sizeOf } from '../../ops/weights/tensor-spec.ts';
import { listVersions, type SavedDocument } from '../documents/document-store.ts';
import { useDeletions } from '../documents/Documents.tsx';
import { listDocuments } from '../documents/journal.ts';
import { documentBytes } from '../documents/manage.ts';
import { engine, evaluateAfterEdit } from '../engine/engine.ts';
import { assetBytes } from '../files/asset-store.ts';
import { totalBytes } from '../history/budget.ts';
import { deleteRuns, listRuns } from '../history/history-store.ts';
import { HistoryBudget } from '../history/HistoryBudget.tsx';
import { countRuns, type Run } from '../history/run.ts';
import { useLibrary } from '../library/library.ts';
import { useSettings } from '../shell/settings.ts';
import { showDialog } from '../shell/workspace.ts';
import { describeWeights, removeWeights } from '../weights/weight-store.ts';
import { Dialog } from '../widgets/Dialog.tsx';
import { useLoaded } from '../widgets/use-loaded.ts';
import { exportAll } from './backup.ts';
import { EVICTION_WARNING, isPersistent, makePersistent } from './persistence.ts';
import { resultStore } from './quota.ts';
import type { Unreadable } from './records.ts';
import { chooseAndRestore } from './restore.ts';
import { readStoredWork } from './stored-work.ts';
import { tidyUp } from './tidy-up.ts';
import { UnreadableList } from './UnreadableList.tsx';

const BUDGETS = [0, 100e6, 250e6, 500e6, 1e9, 2e9, 5e9];

interface Usage {
  unpinnedBytes: number;
  pinned: PinnedResult[];
  weights: { model: string; title: string; bytes: number }[];
  documents: SavedDocument[];
  documentBytes: number;
  runs: Run[];
  unreadable: Unreadable[];
  quota?: number;
  persisted: boolean;
}

async function measure(): Promise<Usage> {
  const { records: documents } = await listDocuments();
  const weights = Object.entries(PRETRAINED).map(async ([model, source]) => {
    const stored = (await describeWeights(model))?.tensors ?? [];
    const bytes = source
      .tensors()
      .reduce((sum, tensor) => sum + (stored.includes(tensor.name) ? 4 * sizeOf(tensor) : 0), 0);
    return { model, title: source.title, bytes };
  });
  const history = await listRuns();
  // `navigator.storage` exists only in a secure context.
  const storage = navigator.storage as StorageManager | undefined;
  return {
    ...(await storeUsage(resultStore)),
    weights: (await Promise.all(weights)).filter(({ bytes }) => bytes > 0),
    documents,
    documentBytes: (await documentBytes(documents)) + (await assetBytes()),
    runs: history.records,
    unreadable: [await readStoredWork(), await listVersions(), history].flatMap(({ unreadable }) => unreadable),
    quota: (await storage?.estimate())?.quota,
    persisted: await isPersistent(),
  };
}

async function removePinned({ owner, node }: PinnedResult): Promise<void> {
  await (await engine()).removePinned(owner, node);
  void evaluateAfterEdit();
}

async function askForPersistence(): Promise<void> {
  if (!(await makePersistent())) throw new Error('The browser refused. Download a backup instead.');
}

function Line({ name, bytes, children }: { name: string; bytes?: number; children?: ReactNode }): ReactNode {
  return (
    <div className="storage-line" role="group" aria-label={name}>
      <span>{name}</span>
      <output>{bytes === undefined ? '' : formatBytes(bytes)}</output>
      {children}
    </div>
  );
}

/** A solver's result, which is removed only after a second click. */
function PinnedLine({
  pin,
  document,
  onRemove,
}: {
  pin: PinnedResult;
  document?: SavedDocument;
  onRemove: () => void;
}): ReactNode {
  const [asking, setAsking] = useState(false);
  const name = `${pin.title} in "${document?.title ?? 'an unsaved document'}"${pin.result ? '' : ', unfinished'}`;
  return (
    <Line name={name} bytes={pin.bytes}>
      {asking && (
        <>
          <span role="alert">It would have to be run again.</span>
          <button className="button" onClick={onRemove}>
            Remove it
          </button>
        </>
      )}
      <button className="button" onClick={() => setAsking(!asking)}>
        {asking ? 'Keep it' : 'Remove…'}
      </button>
    </Line>
  );
}

const isUnmarked = ({ starred, name }: Run): boolean => !starred && !name;

/** The runs that are neither starred nor named, which are removed only after a second click. */
function UnmarkedRunsLine({ runs, onRemove }: { runs: Run[]; onRemove: () => void }): ReactNode {
  const [asking, setAsking] = useState(false);
  const unmarked = runs.filter(isUnmarked);
  const remove = (): void => {
    setAsking(false);
    onRemove();
  };
  return (
    unmarked.length > 0 && (
      <Line name={`${countRuns(unmarked.length)} neither starred nor named`} bytes={totalBytes(unmarked)}>
        {asking && (
          <button className="button" onClick={remove}>
            Remove for good
          </button>
        )}
        <button className="button" onClick={() => setAsking(!asking)}>
          {asking ? 'Keep' : 'Remove…'}
        </button>
      </Line>
    )
  );
}

export function Storage(): ReactNode {
  const [usage, perform] = useLoaded('The storage could not be read', measure);
  const [remove, deletions] = useDeletions(perform);
  const budget = useSettings((state) => state.cacheBudget);
  const { entries } = useLibrary();
  const action = (label: string, work: () => Promise<unknown>, title?: string): ReactNode => (
    <button className="button" title={title} onClick={() => perform(`"${label}" failed`, work)}>
      {label}
    </button>
  );
  const setBudget = (cacheBudget: number): void => {
    useSettings.setState({ cacheBudget });
    perform('The budget could not be set', async () => (await engine()).setCacheBudget(cacheBudget));
  };
  const edited = usage?.documents.filter((saved) => saved.edited) ?? [];
  return (
    <Dialog title="Storage">
      <h3>Cache</h3>
      <Line name="Results and checkpoints" bytes={usage?.unpinnedBytes}>
        <select aria-label="Cache budget" value={budget} onChange={({ target }) => setBudget(Number(target.value))}>
          {BUDGETS.map((bytes) => (
            <option key={bytes} value={bytes}>
              {bytes > 0 ? `At most ${formatBytes(bytes)}` : 'Keep none'}
            </option>
          ))}
        </select>
        {action('Clear', async () => (await engine()).clearCache())}
      </Line>
      <h3>Solver results</h3>
      <p className="muted">
        {usage?.pinned.length === 0
          ? 'None are stored.'
          : 'Each is kept, beyond the budget, while its document uses it.'}
      </p>
      {usage?.pinned.map((pin) => (
        <PinnedLine
          key={`${pin.owner}/${pin.node}`}
          pin={pin}
          document={usage.documents.find(({ id }) => id === pin.owner)}
          onRemove={() => perform('It could not be removed', () => removePinned(pin))}
        />
      ))}
      <h3>History</h3>
      <HistoryBudget runs={usage?.runs ?? []} perform={perform} />
      <UnmarkedRunsLine
        runs={usage?.runs ?? []}
        onRemove={() => perform('They could not be removed', () => deleteRuns((runs) => runs.filter(isUnmarked)))}
      />
      <h3>Weights</h3>
      {usage?.weights.length === 0 && <p className="muted">None are stored.</p>}
      {usage?.weights.map(({ model, title, bytes }) => (
        <Line key={model} name={title} bytes={bytes}>
          {action('Remove', () => removeWeights(model).then(() => void evaluateAfterEdit()))}
        </Line>
      ))}
      <h3>Documents</h3>
      <Line name={`${edited.length} edited, with photos and versions`} bytes={usage?.documentBytes}>
        {action('Tidy up', tidyUp, 'Removes earlier versions, and the photos that no document, preset or run uses.')}
        <button className="button" disabled={edited.length === 0} onClick={() => remove('all documents', edited)}>
          Delete all
        </button>
      </Line>
      <UnreadableList records={usage?.unreadable} perform={perform} />
      {deletions}
      <Line name="Backup of the documents, photos, collection and history">
        {action('Download', exportAll)}
        {action('Restore', chooseAndRestore)}
      </Line>
      {entries.length > 0 && (
        <Line name={`${entries.length} of your own presets and nodes`}>
          <button className="button" onClick={() => showDialog('collection')}>
            My collection…
          </button>
        </Line>
      )}
      <div className="storage-line muted">
        <span>
          {usage?.quota && `The browser allows ${formatBytes(usage.quota)}. `}When that is full, the cache gives way
          first.
          {usage?.persisted === false && ` ${EVICTION_WARNING}`}
        </span>
        {usage?.persisted === false && action('Ask it not to', askForPersistence)}
      </div>
    </Dialog>
  );
}
