// texloom batch, and texloom worker. A job's folder appears whole or not at all, and its name holds the hash of its
// document: so a job is done exactly if its folder is there.
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdir, readdir, writeFile } from 'node:fs/promises';
import { availableParallelism, hostname } from 'node:os';
import { join, resolve } from 'node:path';
import { sha256 } from 'hash-wasm';
import { saveDocument } from '../../graph-runtime/document/save.ts';
import type { Bundle } from '../../graph-runtime/document/schema.ts';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import { InputError } from '../../ops/errors.ts';
import { attempt } from '../errors.ts';
import { outputsOf, type Places } from '../execute.ts';
import { makeWhole, assertFolders } from '../files.ts';
import { INTERRUPTED, interruption } from '../interruption.ts';
import { applySetting, prepare, withFileAt } from '../prepare.ts';
import { ProgressBar, say } from '../progress.ts';
import { localRunner } from './local-runner.ts';
import type { Job, Runner } from './protocol.ts';
import { type Entry, writeManifest, writeSheets } from './report.ts';
import { folderOf, labelsOf, type Task, tasksOf } from './tasks.ts';

export interface WorkerOptions extends Places {
  queue?: string;
  jobs?: number;
}

export interface BatchOptions extends WorkerOptions {
  input?: string[];
  set?: string[];
  grid?: string[];
  out: string;
}

/** Some jobs failed, and the others are done. */
const PARTLY_FAILED = 1;

/** Jobs side by side use the cores better than threads within one. */
function onThisMachine({ jobs, weights, cache }: WorkerOptions, most = Infinity): Runner {
  const capacity = Math.min(most, jobs ?? availableParallelism());
  return localRunner(capacity, { weights, cache, threads: Math.max(1, Math.floor(availableParallelism() / capacity)) });
}

async function jobOf(base: Bundle, { inputs, settings }: Task): Promise<Job> {
  let bundle = {
    ...base,
    document: settings.reduce((next, pair) => applySetting(next, pair.join('=')), base.document),
  };
  for (const [node, path] of inputs) bundle = await withFileAt(bundle, node, path, 'header');
  return {
    id: (await sha256(saveDocument(bundle.document))).slice(0, 10),
    document: saveDocument(bundle.document, bundle.assets),
  };
}

/** A job's own failure goes into its manifest entry. A disk error is thrown, and ends the batch. */
async function settle(task: Task, base: Bundle, out: string, runner: Runner, signal: AbortSignal): Promise<Entry> {
  const job = await jobOf(base, task).catch(messageOf);
  if (typeof job === 'string') return { task, status: 'failed', outputs: [], error: job };
  const folder = folderOf(task, job.id);
  const path = join(out, folderOf(task, job.id));
  const outputs = async (): Promise<string[]> => (await readdir(path)).sort().map((name) => `${folder}/${name}`);
  if (existsSync(path)) return { task, status: 'skipped', outputs: await outputs() };
  signal.throwIfAborted();
  const outcome = await runner.run(job);
  signal.throwIfAborted();
  if ('error' in outcome) return { task, status: 'failed', outputs: [], error: outcome.error };
  const write = async (partial: string): Promise<void> => {
    await mkdir(partial);
    for (const { name, base64 } of outcome.files) await writeFile(join(partial, name), base64, 'base64');
  };
  // The same job may be in the batch twice, or in another batch on this folder.
  await attempt(`Cannot write ${path}`, () =>
    makeWhole(path, write).catch((error: Error) => existsSync(path) || Promise.reject(error)),
  );
  return { task, status: 'done', outputs: await outputs(), notes: outcome.notes, ms: outcome.ms };
}

export async function batch(graph: string, options: BatchOptions): Promise<void> {
  const { out, queue } = options;
  const base = await prepare(graph, [], options.set ?? []);
  outputsOf(base.document);
  const tasks = await tasksOf(base.document, options.input ?? [], options.grid ?? []);
  if (queue && options.weights)
    throw new InputError('Weights do not travel through the queue. Give --weights to each worker.');
  await assertFolders(out, options.weights);
  const name = (await sha256(hostname() + resolve(out))).slice(0, 10);
  const runner = queue
    ? await (await import('./queue.ts')).queueRunner(queue, name)
    : onThisMachine(options, tasks.length);

  const entries = tasks.map((task): Entry => ({ task, status: 'waiting', outputs: [] }));
  const counts = { done: 0, skipped: 0, failed: 0, waiting: tasks.length };
  const tally = (): string =>
    `${counts.done} done, ${counts.skipped} already there, ${counts.failed} failed, of ${tasks.length}`;
  const signal = interruption();
  const bar = new ProgressBar();
  const pending = tasks.entries();
  const lane = async (): Promise<void> => {
    for (const [i, task] of pending) {
      const { status, error } = (entries[i] = await settle(task, base, out, runner, signal));
      counts[status]++;
      counts.waiting--;
      if (error) bar.say(`${labelsOf(task).join(', ') || graph}: ${error}`);
      bar.show(1 - counts.waiting / tasks.length, tally());
    }
  };
  bar.show(0, tally());
  try {
    await Promise.race([Promise.all(Array.from({ length: runner.capacity }, lane)), once(signal, 'abort')]);
  } finally {
    bar.clear();
    await runner.close();
  }
  await attempt(`Cannot write to ${out}`, async () => {
    await writeManifest(out, entries);
    if (!signal.aborted) await writeSheets(out, entries);
  });
  say(`${tally()}.${signal.aborted ? ' Stopped. The same command does the rest.' : ''}`);
  process.stdout.write(`${join(out, 'manifest.json')}\n`);
  process.exitCode = signal.aborted ? INTERRUPTED : counts.failed > 0 ? PARTLY_FAILED : 0;
}

export async function worker(options: WorkerOptions & { queue: string }): Promise<void> {
  await assertFolders(undefined, options.weights);
  await (await import('./queue.ts')).work(options.queue, onThisMachine(options), interruption());
}
