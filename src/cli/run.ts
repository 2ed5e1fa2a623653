import { join } from 'node:path';
import type { ExportedFile } from '../graph-runtime/values/wire-type.ts';
import { attempt } from './errors.ts';
import { cacheIn, execute, outputsOf, type Places } from './execute.ts';
import { assertFolders, writeWhole } from './files.ts';
import { assertNotInputs, inputPaths } from './input-files.ts';
import { INTERRUPTED, interruption } from './interruption.ts';
import { outputNames } from './output-names.ts';
import { prepare, splitPair, withoutEmbedding } from './prepare.ts';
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
  const written = new Map(outputsOf(bundle.document).map((id) => [id, '']));
  await assertFolders(out, weights);
  const files = (options.input ?? []).map((input) => splitPair('--input', input, 'NODE=FILE')[1]);
  const inputs = inputPaths(graph, files, weights);
  await assertNotInputs(
    outputNames(bundle.document).map((name) => join(out, name)),
    inputs,
  );
  await helpers;
  const onFile = async (id: string, { ending, bytes }: ExportedFile): Promise<void> => {
    const path = join(out, `${id}.${ending}`);
    await assertNotInputs([path], inputs);
    await attempt(`Cannot write ${path}`, () => writeWhole(path, bytes));
    written.set(id, path);
  };
  const signal = interruption();
  try {
    const cache = cacheIn(options.cache, say);
    const { nodes, notes, scale } = await execute(bundle, {
      cache,
      weights,
      signal,
      observer: progressObserver(),
      onFile,
    });
    const outputs = [...written.values()];
    notes.forEach(say);
    process.stdout.write(
      options.json ? `${JSON.stringify({ nodes, outputs, scale })}\n` : outputs.map((path) => `${path}\n`).join(''),
    );
  } catch (error) {
    if (!signal.aborted) throw error;
    say(options.cache === false ? 'Stopped.' : 'Stopped. The same command goes on from what was saved.');
    process.exitCode = INTERRUPTED;
  }
}
