import { join } from 'node:path';
import { clearEarlierMaps } from './earlier-maps.ts';
import { attempt } from './errors.ts';
import { cacheIn, execute, type Places } from './execute.ts';
import { assertFolders, writeWhole } from './files.ts';
import { assertNotInputs, inputPaths } from './input-files.ts';
import { INTERRUPTED, interruption } from './interruption.ts';
import { type OutputFile, outputNames, outputsOf } from './output-names.ts';
import { prepare, withoutEmbedding } from './prepare.ts';
import { progressObserver, say } from './progress.ts';

export interface RunOptions extends Places {
  input?: string[];
  set?: string[];
  out: string;
  threads?: number;
  json?: boolean;
  graph: boolean;
}

export async function run(graph: string, options: RunOptions, helpers: Promise<void>): Promise<void> {
  const prepared = await prepare(graph, options.input ?? [], options.set ?? []);
  const bundle = options.graph ? prepared : withoutEmbedding(prepared);
  const { out, weights } = options;
  const written = new Map(outputsOf(bundle.document).map((id) => [id, [] as string[]]));
  await assertFolders(out, weights);
  const inputs = inputPaths(graph, prepared.files, weights);
  const names = outputNames(bundle.document);
  await assertNotInputs(
    names.map((name) => join(out, name)),
    inputs,
  );
  await helpers;
  const folderNotes: string[] = [];
  const onFiles = async (id: string, made: OutputFile[]): Promise<void> => {
    const paths = made.map(({ name }) => join(out, name));
    await assertNotInputs(paths, inputs);
    const replaced = made.map(({ name }) => name);
    folderNotes.push(...(await clearEarlierMaps(bundle.document, id, { out, written: replaced, inputs })));
    for (const [i, path] of paths.entries())
      await attempt(`Cannot write ${path}`, () => writeWhole(path, made[i].pieces));
    written.set(id, paths);
  };
  const signal = interruption();
  try {
    const cache = cacheIn(options.cache, say);
    const { nodes, scale, ...made } = await execute(bundle, {
      cache,
      weights,
      signal,
      observer: progressObserver(),
      onFiles,
    });
    const outputs = [...written.values()].flat();
    const notes = [...prepared.notes, ...folderNotes, ...made.notes];
    notes.forEach(say);
    process.stdout.write(
      options.json
        ? `${JSON.stringify({ nodes, outputs, scale, notes })}\n`
        : outputs.map((path) => `${path}\n`).join(''),
    );
  } catch (error) {
    if (!signal.aborted) throw error;
    say(options.cache === false ? 'Stopped.' : 'Stopped. The same command goes on from what was saved.');
    process.exitCode = INTERRUPTED;
  }
}
