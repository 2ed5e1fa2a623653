import { History as HistoryIcon, LayoutGrid, ListMinus } from 'lucide-react';
import { type ReactNode, useCallback, useEffect, useState } from 'react';
import { useDocument } from '../documents/document.ts';
import { recorder } from '../engine/engine.ts';
import { holdAssetsIn } from '../files/asset-store.ts';
import { showDialog } from '../shell/workspace.ts';
import type { Listing } from '../storage/records.ts';
import { UnreadableList } from '../storage/UnreadableList.tsx';
import { Dialog } from '../widgets/Dialog.tsx';
import { Options } from '../widgets/Options.tsx';
import { useLoaded } from '../widgets/use-loaded.ts';
import { deleteUndoably, listRuns, useHistoryChanges } from './history-store.ts';
import { HistoryBudget } from './HistoryBudget.tsx';
import { keyOf, nameOf, type Run } from './run.ts';
import { RunComparison } from './RunComparison.tsx';
import { RunRow } from './RunRow.tsx';
import { storeWaitingRuns } from './unstored-runs.ts';
import { UnstoredRuns } from './UnstoredRuns.tsx';
import './history.css';

type Perform = (doing: string, work: () => Promise<unknown>) => void;

const PAGE = 40;
const SCOPES = { document: 'This document', starred: 'Starred, in all documents', all: 'All documents' };
type Scope = keyof typeof SCOPES;

/** A and B: those that were chosen, and in place of any other the latest of the list. */
function pairOf(all: Run[], listed: Run[], chosen: (string | undefined)[]): Run[] {
  const [a, b] = [0, 1].map((side) => all.find((run) => keyOf(run) === chosen[side]));
  const others = listed.filter((run) => run !== a && run !== b);
  const second = b ?? others.shift();
  return [a ?? others.shift(), second].filter((run) => run !== undefined);
}

/** Runs of different documents may have one name. */
function withTitles(pair: Run[]): Run[] {
  if (pair.every(({ owner }) => owner === pair[0].owner)) return pair;
  return pair.map((run) => ({ ...run, name: `${nameOf(run)} of ${run.title}` }));
}

/** Returns a function that deletes a run, and a line with an Undo button for each deletion. */
function useRunDeletions(perform: Perform): [(run: Run) => void, ReactNode] {
  const [done, setDone] = useState<{ run: Run; undo: () => Promise<number> }[]>([]);
  useEffect(() => holdAssetsIn(done.flatMap(({ run }) => run.assets).join()), [done]);
  const remove = (run: Run): void =>
    perform(`${nameOf(run)} could not be deleted`, async () => {
      const undo = await deleteUndoably([run]);
      setDone((last) => [...last.slice(-2), { run, undo }]);
      await storeWaitingRuns();
    });
  const bringBack = (deletion: (typeof done)[number]): void =>
    perform('It could not be brought back', async () => {
      if ((await deletion.undo()) > 0) throw new Error('The budget has no room for it. Raise it, and try again.');
      setDone((last) => last.filter((other) => other !== deletion));
    });
  const lines = done.map((deletion) => (
    <p key={keyOf(deletion.run)} className="deleted" role="status">
      <span>
        Deleted {nameOf(deletion.run)}
        {deletion.run.starred && ', which was starred'}.
      </span>
      <button className="button" onClick={() => bringBack(deletion)}>
        Undo
      </button>
    </p>
  ));
  return [remove, lines];
}

export default function History(): ReactNode {
  const owner = useDocument((state) => state.id);
  const changes = useHistoryChanges((state) => state.count);
  // eslint-disable-next-line react-hooks/exhaustive-deps -- Each change to the store needs a new listing.
  const load = useCallback((): Promise<Listing<Run>> => recorder.flush().then(() => listRuns()), [changes]);
  const [listing, perform] = useLoaded('The history could not be read', load);
  const [remove, deletions] = useRunDeletions(perform);
  const [scope, setScope] = useState<Scope>(owner ? 'document' : 'all');
  const [chosen, setChosen] = useState<(string | undefined)[]>([]);
  const [limit, setLimit] = useState(PAGE);
  const all = listing?.records ?? [];
  const listed = all.filter((run) => (scope === 'document' ? run.owner === owner : scope === 'all' || run.starred));
  const pair = pairOf(all, listed, chosen);
  const show = (run: Run, side: number): void => {
    const keys = pair.map(keyOf);
    const other = keys[1 - side] === keyOf(run) ? keys[side] : keys[1 - side];
    setChosen(side === 0 ? [keyOf(run), other] : [other, keyOf(run)]);
  };
  return (
    <Dialog title="History" size="wide">
      <UnstoredRuns />
      <UnreadableList records={listing?.unreadable} perform={perform} />
      <div className="history" aria-busy={!listing}>
        <div className="history-list">
          <select aria-label="Runs of" value={scope} onChange={({ target }) => setScope(target.value as Scope)}>
            <Options labels={SCOPES} />
          </select>
          {deletions}
          <ul aria-label="Runs">
            {listed.slice(0, limit).map((run) => (
              <RunRow
                key={keyOf(run)}
                run={run}
                side={pair.indexOf(run)}
                withTitle={scope !== 'document'}
                onShow={(side) => show(run, side)}
                onDelete={() => remove(run)}
              />
            ))}
            {listed.length > limit && (
              <li className="run-more">
                <button className="button" onClick={() => setLimit(limit + PAGE)}>
                  Show older runs ({listed.length - limit})
                </button>
              </li>
            )}
          </ul>
        </div>
        {pair.length > 0 ? (
          <RunComparison runs={withTitles(pair)} />
        ) : (
          <div className="history-empty">
            <HistoryIcon />
            <strong>
              {!listing ? 'Reading the history…' : scope === 'starred' ? 'No starred runs' : 'No runs yet'}
            </strong>
            <p className="muted">Each finished run is kept here, with its picture, graph, curves and measures.</p>
          </div>
        )}
      </div>
      <footer className="history-footer">
        <HistoryBudget runs={all} perform={perform} />
        <div className="actions">
          <button className="button" disabled={!owner} onClick={() => showDialog('trials')}>
            <LayoutGrid /> Try on all samples…
          </button>
          <button className="button" disabled={!owner} onClick={() => showDialog('leaveOneOut')}>
            <ListMinus /> Leave one out…
          </button>
        </div>
      </footer>
    </Dialog>
  );
}
