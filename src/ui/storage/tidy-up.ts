import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import { whenSaved } from '../documents/autosave.ts';
import { deleteVersions, listVersions } from '../documents/document-store.ts';
import { recorder } from '../engine/engine.ts';
import { assetHashes, hashesIn, removeAssets, withAssetLock } from '../files/asset-store.ts';
import { listRuns } from '../history/history-store.ts';
import { notify } from '../shell/notify.ts';
import { assetsInOpenTabs } from './open-tabs.ts';
import { describeUnreadable } from './records.ts';
import { readStoredWork } from './stored-work.ts';

/** Rejects unless every tab, document, journal entry, version, library entry and run could be read. */
async function findUnused(): Promise<{ assets: string[]; versioned: string[] }> {
  const stored = await assetHashes();
  // Work moves from a tab to the journal and then to the database, so they are read in that order.
  const inTabs = await assetsInOpenTabs();
  const { documents, library, unreadable } = await readStoredWork();
  const versions = await listVersions();
  const runs = await listRuns();
  const problems = [...unreadable, ...versions.unreadable, ...runs.unreadable];
  if (problems.length > 0) throw new Error(problems.map(describeUnreadable).join(' '));
  const inGraphs = [...documents, ...library].flatMap((graph) => hashesIn(JSON.stringify(graph)));
  const used = new Set([...inTabs, ...inGraphs, ...runs.records.flatMap(({ assets }) => assets)]);
  return { assets: stored.filter((hash) => !used.has(hash)), versioned: versions.records };
}

/** Removes earlier versions, and the assets that nothing uses. */
export async function tidyUp(): Promise<void> {
  if (!isSecureContext)
    throw new Error('Nothing was removed. Only a page on HTTPS or localhost can tell which photos other tabs use.');
  await whenSaved();
  await recorder.flush();
  await withAssetLock('exclusive', async () => {
    const { assets, versioned } = await findUnused().catch((cause: unknown) => {
      throw new Error(`Nothing was removed, as any photo may still be in use. ${messageOf(cause)}`, { cause });
    });
    for (const id of versioned) await deleteVersions(id);
    await removeAssets(assets);
    const files = `${assets.length} unused ${assets.length === 1 ? 'file' : 'files'}`;
    notify({ kind: 'hint', message: `Removed the earlier versions and ${files}.` });
  });
}
