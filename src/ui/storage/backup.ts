// Writes all stored work to a ZIP file.
import { strToU8, type Zippable, zipSync } from 'fflate';
import { freeName } from '../../graph-runtime/document/edit.ts';
import { assetsOf } from '../../graph-runtime/document/assets.ts';
import { saveDocument } from '../../graph-runtime/document/save.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import { shareable } from '../../nodes/sources/shared-forms.ts';
import { whenSaved } from '../documents/autosave.ts';
import { useDocument } from '../documents/document.ts';
import { recorder } from '../engine/engine.ts';
import { assetHashes, collectAssets, readIntactAsset } from '../files/asset-store.ts';
import { downloadFile, safeName } from '../files/file-dialogs.ts';
import { attempt, notify, summarize } from '../shell/notify.ts';
import { BACKUP_PATHS } from './backup-paths.ts';
import { describeUnreadable, type Unreadable } from './records.ts';
import { readStoredWork } from './stored-work.ts';

class Backup {
  readonly files = new Map<string, Uint8Array>();
  readonly problems: string[] = [];
  /** The paths of the documents, by id. */
  readonly paths = new Map<string, string>();
  /** The hashes of the assets that are in its files. */
  readonly assets = new Set<string>();
  private readonly names = new Set<string>();
  private readonly handledAssets = new Set<string>();

  addText(folder: string, title: string, ending: string, text: string): string {
    const name = freeName(folder + safeName(title).toLowerCase(), this.names);
    this.names.add(name);
    this.files.set(name + ending, strToU8(text));
    return name + ending;
  }

  async addDocument(folder: string, document: GraphDocument, id?: string): Promise<void> {
    try {
      const { assets, missing } = await collectAssets(document);
      const shared = await shareable({ document, assets }).catch((error: unknown) => {
        this.problems.push(`"${document.title}" keeps its photos' metadata: ${messageOf(error)}`);
        return { document, assets };
      });
      const path = this.addText(folder, document.title, '.texloom.json', saveDocument(shared.document, shared.assets));
      if (id && !this.paths.has(id)) this.paths.set(id, path);
      for (const hash of shared.assets.keys()) this.assets.add(hash);
      for (const { name, cause } of missing)
        this.problems.push(`"${document.title}" (${path}) lacks ${name}: ${cause}`);
      for (const { hash } of assetsOf(document)) this.handledAssets.add(hash);
    } catch (error) {
      this.problems.push(`"${document.title}" could not be written: ${messageOf(error)}`);
    }
  }

  /** Returns the records that could not be read. */
  async addHistory(): Promise<Unreadable[]> {
    try {
      await recorder.flush();
      return await (await import('./history-backup.ts')).addHistory(this);
    } catch (error) {
      return [{ name: 'The history', cause: messageOf(error) }];
    }
  }

  async addOtherAssets(): Promise<void> {
    const report = (name: string, error: unknown): never[] => {
      this.problems.push(describeUnreadable({ name, cause: messageOf(error) }));
      return [];
    };
    for (const hash of await assetHashes().catch((error: unknown) => report('The list of photos', error))) {
      try {
        if (!this.handledAssets.has(hash) && !this.assets.has(hash))
          this.files.set(BACKUP_PATHS.assets + hash, await readIntactAsset(hash));
      } catch (error) {
        report(`The file ${hash}`, error);
      }
    }
  }
}

async function collect(): Promise<Backup> {
  await whenSaved();
  const backup = new Backup();
  const { documents, ids, library, unreadable } = await readStoredWork();
  // The open document is in no store if saving it failed.
  const open = useDocument.getState();
  const openText = saveDocument(open.document);
  if (open.edited && !documents.some((other) => saveDocument(other) === openText))
    await backup.addDocument('', open.document, open.id);
  for (const document of documents) await backup.addDocument('', document, ids.get(document));
  for (const piece of library) await backup.addDocument(BACKUP_PATHS.library, piece);
  for (const record of [...unreadable, ...(await backup.addHistory())]) {
    const title = record.name.replaceAll('"', '');
    const path = record.text && backup.addText(BACKUP_PATHS.unreadable, title, '.txt', record.text);
    backup.problems.push(describeUnreadable(record) + (path ? ` Its text is in ${path}.` : ''));
  }
  if (backup.problems.length > 0) await backup.addOtherAssets();
  return backup;
}

/** Downloads all documents, library entries and runs that can be read, with their assets, and reports the rest. */
export function exportAll(): Promise<void> {
  return attempt('Your documents could not be exported', async () => {
    const { files, problems } = await collect();
    const complete = problems.length === 0;
    if (!complete) files.set(BACKUP_PATHS.report, strToU8(`This backup is incomplete.\n\n${problems.join('\n')}\n`));
    const name = complete ? 'texloom-documents.zip' : 'texloom-documents-incomplete.zip';
    // Pictures are compressed already.
    const entries = [...files].map(([path, bytes]): [string, Zippable[string]] => [
      path,
      /\.(png|jpg)$/.test(path) ? [bytes, { level: 0 }] : bytes,
    ]);
    downloadFile(name, zipSync(Object.fromEntries(entries)), 'application/zip');
    if (complete) return;
    const message = `The export is incomplete. ${summarize(problems)} ${BACKUP_PATHS.report} in the ZIP file has the list.`;
    notify({ kind: 'problem', message });
  });
}
