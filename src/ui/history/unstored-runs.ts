// A finished run that the history could not take waits in this tab, so that it can be stored once there is room.
import { create } from 'zustand';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import { formatBytes } from '../../ops/errors.ts';
import { holdAssetsIn, storeAssets } from '../files/asset-store.ts';
import { dismiss, type Notice, notify } from '../shell/notify.ts';
import { showDialog } from '../shell/workspace.ts';
import { addRun, historyBudget } from './history-store.ts';
import { keyOf, type WholeRun } from './run.ts';

export const MAX_UNSTORED = 20;

interface Unstored extends WholeRun {
  cause: string;
  releaseAssets: () => void;
}

export const useUnstored = create<{ runs: Unstored[] }>(() => ({ runs: [] }));

let notice: Notice | undefined;

/** Why the run was not stored, or undefined if it was. */
async function tryStoring(whole: WholeRun): Promise<string | undefined> {
  try {
    await storeAssets(whole.run.assets.map((hash) => ({ hash })));
    if ((await addRun(whole, 'new')) !== 'refused') return undefined;
    return `Starred runs leave no room in the history's ${formatBytes(historyBudget())}. Unstar or delete some, or raise the budget.`;
  } catch (error) {
    return messageOf(error).replace(/\.?$/, '.');
  }
}

/** Resolves to whether the run is stored. If not, a notice says why. */
export async function storeRun({ run, parts }: WholeRun): Promise<boolean> {
  const releaseAssets = holdAssetsIn(run.assets.join());
  const cause = await tryStoring({ run, parts });
  const before = useUnstored.getState().runs;
  const others = before.filter((other) => keyOf(other.run) !== keyOf(run));
  const added = { run, parts, cause: cause ?? '', releaseAssets };
  const runs = cause ? [...others, added].slice(-MAX_UNSTORED) : others;
  for (const gone of [...before, added]) if (!runs.includes(gone)) gone.releaseAssets();
  useUnstored.setState({ runs });
  if (notice && (cause || runs.length === 0)) dismiss(notice);
  if (!cause) return true;
  const action = { label: 'History', run: () => showDialog('history') };
  notify((notice = { kind: 'problem', message: `This run is not kept in the history. ${cause}`, action }));
  return false;
}

export async function storeWaitingRuns(): Promise<void> {
  for (const whole of useUnstored.getState().runs) if (!(await storeRun(whole))) return;
}
