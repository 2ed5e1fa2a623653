// texloom batch, and texloom worker. A job's folder appears whole or not at all, and its name holds the hash of its
// document and weights: so a job is done exactly if its folder is there.
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdir, readdir, writeFile } from 'node:fs/promises';
import { availableParallelism, hostname } from 'node:os';
import { join, resolve } from 'node:path';
import { sha256 } from 'hash-wasm';
import { saveDocument } from '../../graph-runtime/document/save.ts';
import type { Bundle } from '../../graph-runtime/document/schema.ts';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import { shareable } from '../../nodes/sources/shared-forms.ts';
import { InputError } from '../../ops/errors.ts';
import { attempt } from '../errors.ts';
import type { Places } from '../execute.ts';
import { makeWhole, assertFolders } from '../files.ts';
import { assertNotInputs, inputPaths } from '../input-files.ts';
import { INTERRUPTED, interruption } from '../interruption.ts';
import { outputsOf } from '../output-names.ts';
import { applySetting, prepare, typeOfNode, withFileAt, withoutEmbedding } from '../prepare.ts';
import { ProgressBar, say } from '../progress.ts';
import { withListedFiles, withSetAt } from '../set-input.ts';
import { jobId } from './job-id.ts';
import { localRunner } from './local-runner.ts';
import { assertOwnOrAbsent, MANIFEST } from './own-files.ts';
import type { Job, Runner, WeightHashes, WeightsAnswer } from './protocol.ts';
import { type Entry, reportPaths, writeReport } from './report.ts';
import type { BatchSource } from './sources.ts';
import { folderOf, labelsOf, sourcesOf, type Task, tasksOf } from './tasks.ts';
import { modelsOf } from './weight-hashes.ts';

export interface WorkerOptions extends Places {
  queue?: string;
  jobs?: number;
}

export interface BatchOptions extends WorkerOptions {
  input?: string[];
  set?: string[];
  grid?: string[];
  out: string;
  graph: boolean;
}

/** Some jobs failed, and the others are done. */
const PARTLY_FAILED = 1;

/** Jobs side by side use the cores better than threads within one. */
function onThisMachine({ jobs, weights, cache }: WorkerOptions, most = Infinity): Runner {
  const capacity = Math.min(most, jobs ?? availableParallelism());
  return localRunner(capacity, { weights, cache, threads: Math.max(1, Math.floor(availableParallelism() / capacity)) });
}

/** Asks for each model's weights once, so that all jobs of a batch have the same. */
function withFixedWeights(runner: Runner): Runner {
  const answers = new Map<string, Promise<WeightsAnswer>>();
  const weightsOf = (model: string): Promise<WeightsAnswer> => {
    const answer = answers.get(model) ?? runner.weightsOf(model);
    answers.set(model, answer);
    return answer;
  };
  return { ...runner, weightsOf };
}

async function bundleOf(base: Bundle, { inputs, settings }: Task): Promise<Bundle & { notes: string[] }> {
  let bundle = base;
  const notes: string[] = [];
  for (const [node, { path, set }] of inputs) {
    if (!set && typeOfNode(bundle.document, node) !== 'material')
      bundle = await withFileAt(bundle, node, path, 'header');
    else {
      const given = await withSetAt(bundle, node, set ?? [path], path);
      notes.push(...given.notes);
      bundle = given;
    }
  }
  const document = settings.reduce((next, pair) => applySetting(next, pair.join('=')), bundle.document);
  return { document, assets: bundle.assets, notes };
}

/** The job with the notes on its files, or why there can be none. */
async function jobOf(base: Bundle, task: Task, runner: Runner): Promise<{ job: Job; notes: string[] } | string> {
  const bundle = await bundleOf(base, task).catch(messageOf);
  if (typeof bundle === 'string') return bundle;
  const shared = await shareable(bundle).catch(messageOf);
  if (typeof shared === 'string') return shared;
  const models = await modelsOf(bundle.document).catch(messageOf);
  if (typeof models === 'string') return models;
  const weights: WeightHashes = {};
  for (const model of models) {
    const answer = await runner.weightsOf(model);
    if ('error' in answer) return answer.error;
    weights[model] = answer.hash;
  }
  const id = await jobId(bundle.document, weights);
  return { job: { id, weights, document: saveDocument(shared.document, shared.assets) }, notes: bundle.notes };
}

/** A job's own failure goes into its manifest entry. An error of the disk or the queue is thrown, and ends the batch. */
async function settle(task: Task, base: Bundle, out: string, runner: Runner, signal: AbortSignal): Promise<Entry> {
  const made = await jobOf(base, task, runner);
  if (typeof made === 'string') return { task, status: 'failed', outputs: [], error: made };
  const { job, notes } = made;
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
  return { task, status: 'done', outputs: await outputs(), notes: [...notes, ...outcome.notes], ms: outcome.ms };
}

export async function batch(graph: string, options: BatchOptions): Promise<void> {
  const { out, queue } = options;
  let sources = new Map<string, BatchSource[]>();
  // A node that gets only sets is a Material node from the start, so that --set and --grid know its parameters.
  const prepared = await prepare(graph, [], options.set ?? [], async (document) => {
    sources = await sourcesOf(document, options.input ?? [], out);
    const ofSets = [...sources].filter(([, given]) => given.every(({ set }) => set));
    return ofSets.reduce((next, [node]) => withListedFiles(next, node, []), document);
  });
  const base = options.graph ? prepared : withoutEmbedding(prepared);
  outputsOf(base.document);
  const tasks = tasksOf(base.document, sources, options.grid ?? []);
  if (queue && options.weights)
    throw new InputError('Weights do not travel through the queue. Give --weights to each worker.');
  await assertFolders(out, options.weights);
  const reports = reportPaths(out, tasks.length);
  const files = [...sources.values()].flat().flatMap(({ path, set }) => set ?? path);
  await assertNotInputs(reports, inputPaths(graph, files, options.weights));
  await assertOwnOrAbsent(reports);
  const name = (await sha256(hostname() + resolve(out))).slice(0, 10);
  const runner = withFixedWeights(
    queue ? await (await import('./queue-runner.ts')).queueRunner(queue, name) : onThisMachine(options, tasks.length),
  );

  const entries = tasks.map((task): Entry => ({ task, status: 'waiting', outputs: [] }));
  const counts = { done: 0, skipped: 0, failed: 0, waiting: tasks.length };
  const tally = (): string =>
    `${counts.done} done, ${counts.skipped} already there, ${counts.failed} failed, of ${tasks.length}`;
  const interrupted = interruption();
  const ending = new AbortController();
  const signal = AbortSignal.any([interrupted, ending.signal]);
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
    await Promise.race([Promise.all(Array.from({ length: runner.capacity }, lane)), once(interrupted, 'abort')]);
  } catch (error) {
    // The first error is the one to report, if the manifest cannot be written either.
    await writeReport(out, entries, false).catch(() => undefined);
    bar.say(`${tally()}. The same command does the rest.`);
    throw error;
  } finally {
    ending.abort();
    bar.clear();
    await runner.close();
  }
  await writeReport(out, entries, !interrupted.aborted);
  say(`${tally()}.${interrupted.aborted ? ' Stopped. The same command does the rest.' : ''}`);
  process.stdout.write(`${join(out, MANIFEST)}\n`);
  process.exitCode = interrupted.aborted ? INTERRUPTED : counts.failed > 0 ? PARTLY_FAILED : 0;
}

export async function worker(options: WorkerOptions & { queue: string }): Promise<void> {
  await assertFolders(undefined, options.weights);
  await (await import('./queue-worker.ts')).work(options.queue, onThisMachine(options), interruption());
}
