// The history within a backup: for each run a JSON file, its pictures, and the photos that no document brings along.
import { strFromU8, strToU8 } from 'fflate';
import { z } from 'zod';
import { assetsOf } from '../../graph-runtime/document/assets.ts';
import { loadDocument } from '../../graph-runtime/document/load.ts';
import { saveDocument } from '../../graph-runtime/document/save.ts';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import { shareable } from '../../nodes/sources/shared-forms.ts';
import { collectAssets } from '../files/asset-store.ts';
import { addRun, listRuns, readWholeRun } from '../history/history-store.ts';
import {
  bytesOfParts,
  countRuns,
  nameOf,
  PART_SCHEMAS,
  parseRun,
  type Run,
  type RunParts,
  type WholeRun,
} from '../history/run.ts';
import { BACKUP_PATHS } from './backup-paths.ts';
import { DAMAGED, type Unreadable } from './records.ts';

const ENDINGS = { run: '.run.json', picture: '.png', middle: '.middle.png', thumbnail: '.jpg' };

/** `document` is the path of the run's document in the backup, if that is there. */
const fileSchema = z.object({
  run: z.unknown(),
  document: z.string().optional(),
  graph: PART_SCHEMAS.graph.optional(),
});

export interface HistoryTarget {
  files: Map<string, Uint8Array>;
  problems: string[];
  /** The paths of the documents, by id. */
  paths: ReadonlyMap<string, string>;
  /** The hashes of the assets that the backup has. */
  assets: Set<string>;
}

/** The graph with its photos in their shareable form, which may have other hashes. */
async function addAssets(run: Run, text: string, target: HistoryTarget): Promise<{ text: string; assets: string[] }> {
  if (run.assets.every((hash) => target.assets.has(hash))) return { text, assets: run.assets };
  const { document } = await loadDocument(text);
  const { assets, missing } = await collectAssets(document);
  for (const { name, cause } of missing)
    target.problems.push(`${nameOf(run)} of "${run.title}" lacks ${name}: ${cause}`);
  const shared = await shareable({ document, assets });
  for (const [hash, bytes] of shared.assets) {
    if (!target.assets.has(hash)) target.files.set(BACKUP_PATHS.history + BACKUP_PATHS.assets + hash, bytes);
    target.assets.add(hash);
  }
  return {
    text: saveDocument(shared.document),
    assets: [...new Set(assetsOf(shared.document).map(({ hash }) => hash))],
  };
}

/** Returns the records that could not be read. */
export async function addHistory(target: HistoryTarget): Promise<Unreadable[]> {
  const { records, unreadable } = await listRuns();
  const owners = [...new Set(records.map(({ owner }) => owner))];
  for (const run of records) {
    const name = `${nameOf(run)} of "${run.title}"`;
    const { graph, pictures, thumbnail } = (await readWholeRun(run)).parts;
    if (!graph || !pictures) target.problems.push(`${name} lacks its ${graph ? 'picture' : 'graph'}: ${DAMAGED}`);
    const shared =
      graph &&
      (await addAssets(run, graph.text, target).catch(
        (error: unknown) => void target.problems.push(`${name} lacks its photos: ${messageOf(error)}`),
      ));
    const document = target.paths.get(run.owner);
    const folder = document?.replace(/\.texloom\.json$/, '') ?? `unsaved/${owners.indexOf(run.owner) + 1}`;
    let stem = `${BACKUP_PATHS.history}${folder}/${run.number}`;
    // Two histories that were merged may have a number twice.
    while (target.files.has(stem + ENDINGS.run)) stem += '+';
    const file: z.infer<typeof fileSchema> = {
      run: { ...run, assets: shared?.assets ?? run.assets },
      document,
      graph: graph && { ...graph, text: shared?.text ?? graph.text },
    };
    target.files.set(stem + ENDINGS.run, strToU8(JSON.stringify(file)));
    if (pictures) target.files.set(stem + ENDINGS.picture, pictures.picture);
    if (pictures?.middle) target.files.set(stem + ENDINGS.middle, pictures.middle);
    if (thumbnail) target.files.set(stem + ENDINGS.thumbnail, thumbnail);
  }
  return unreadable;
}

function readRunFile(bytes: Uint8Array): { run: Run; document?: string; graph?: RunParts['graph'] } {
  const file = fileSchema.safeParse(JSON.parse(strFromU8(bytes))).data;
  const run = file && parseRun(file.run);
  if (!run) throw new Error('It is not a run of a Texloom history.');
  return { ...file, run };
}

/**
 * Adds the runs among a backup's files, starred and recent ones first. `documents` has the ids that the backup's
 * documents now have, by file name. Returns the number added, and adds to `problems`.
 */
export async function restoreHistory(
  files: ReadonlyMap<string, () => Uint8Array>,
  documents: ReadonlyMap<string, string>,
  problems: string[],
): Promise<number> {
  const report = (path: string, error: unknown): void =>
    void problems.push(`${path} was not restored: ${messageOf(error)}`);
  const found = [];
  for (const [path, read] of files) {
    try {
      if (path.endsWith(ENDINGS.run)) found.push({ path, ...readRunFile(read()) });
    } catch (error) {
      report(path, error);
    }
  }
  found.sort((a, b) => Number(b.run.starred) - Number(a.run.starred) || b.run.finishedAt - a.run.finishedAt);
  const counts = { added: 0, present: 0, refused: 0 };
  for (const { path, run, document, graph } of found) {
    const read = (ending: string): Uint8Array | undefined => files.get(path.slice(0, -ENDINGS.run.length) + ending)?.();
    try {
      const picture = read(ENDINGS.picture);
      const pictures = picture && { picture, middle: read(ENDINGS.middle) };
      const parts: WholeRun['parts'] = { graph, pictures, thumbnail: read(ENDINGS.thumbnail) };
      const owner = (document && documents.get(document)) ?? run.owner;
      counts[await addRun({ run: { ...run, owner, bytes: bytesOfParts(parts) }, parts }, 'restored')]++;
    } catch (error) {
      report(path, error);
    }
  }
  if (counts.refused > 0)
    problems.push(`The history's budget has no room for ${countRuns(counts.refused)}. Raise it and restore again.`);
  return counts.added;
}
