// `texloom export`: writes a graph's loss as a PyTorch script.
import { join } from 'node:path';
import type { Bundle } from '../graph-runtime/document/schema.ts';
import { registry } from '../nodes/catalog/registry.ts';
import { exportPytorch, type PytorchExport, type PytorchOptions } from '../nodes/pytorch/export.ts';
import { startBackend } from '../ops/backends/start.ts';
import { attempt } from './errors.ts';
import { cacheIn, type Places } from './execute.ts';
import { fileHost } from './file-host.ts';
import { assertFolders, writeWhole } from './files.ts';
import { defaultWeightsFolder } from './folder-store.ts';
import { assertNotInputs, inputPaths } from './input-files.ts';
import { INTERRUPTED, interruption } from './interruption.ts';
import { prepare } from './prepare.ts';
import { progressObserver, say } from './progress.ts';

export interface ExportOptions extends Places {
  input?: string[];
  set?: string[];
  solver?: string;
  out: string;
  threads?: number;
}

export async function exportBundle(
  { document, assets }: Bundle,
  options: Places & PytorchOptions,
  onStoreError?: (message: string) => void,
): Promise<PytorchExport> {
  const cache = cacheIn(options.cache, onStoreError);
  const host = fileHost(assets, options.weights ?? defaultWeightsFolder());
  try {
    return await exportPytorch(document, registry, { host, cache, backend: await startBackend() }, options);
  } finally {
    await cache.flush();
    cache.memory.clear();
  }
}

export async function exportGraph(graph: string, options: ExportOptions): Promise<void> {
  const { input = [], set = [], out, weights } = options;
  const bundle = await prepare(graph, input, set);
  await assertFolders(undefined, weights);
  const signal = interruption();
  try {
    const exported = await exportBundle(bundle, { ...options, signal, observer: progressObserver() }, say);
    const { files, solver, solvers, departures, command } = exported;
    const paths = files.map(({ name }) => join(out, name));
    await assertFolders(out, undefined);
    await assertNotInputs(paths, inputPaths(graph, bundle.files, weights));
    for (const [i, path] of paths.entries())
      await attempt(`Cannot write ${path}`, () => writeWhole(path, files[i].bytes));
    const others = solvers.filter((id) => id !== solver);
    if (others.length > 0) say(`This is the loss of "${solver}". --solver chooses another: ${others.join(', ')}.`);
    [...bundle.notes, ...departures].forEach(say);
    if (exported.weights.length > 0) say(`The script needs a folder with ${exported.weights.join(' and ')}.`);
    say(`To run it there: ${command}`);
    process.stdout.write(paths.map((path) => `${path}\n`).join(''));
  } catch (error) {
    if (!signal.aborted) throw error;
    say('Stopped.');
    process.exitCode = INTERRUPTED;
  }
}
