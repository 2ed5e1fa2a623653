import { access, constants, mkdir, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { Cache } from '../graph-runtime/cache/cache.ts';
import { saveDocument } from '../graph-runtime/document/save.ts';
import type { GraphDocument } from '../graph-runtime/document/schema.ts';
import { evaluate } from '../graph-runtime/evaluation/evaluate.ts';
import { makePlan } from '../graph-runtime/evaluation/plan.ts';
import { exportFile } from '../nodes/export-file.ts';
import { exportOptionsOf } from '../nodes/picture-formats.ts';
import { registry } from '../nodes/registry.ts';
import { startBackend } from '../ops/backends/start.ts';
import { InputError } from '../ops/errors.ts';
import { attempt } from './errors.ts';
import { fileHost, nativeEncoder } from './file-host.ts';
import { writeWhole } from './files.ts';
import { folderStore, usualCacheFolder } from './folder-store.ts';
import { prepare } from './prepare.ts';
import { progressObserver } from './progress.ts';
import { describeFailure, describeRun, summarise } from './summary.ts';

export interface RunOptions {
  input?: string[];
  set?: string[];
  out: string;
  weights?: string;
  cache?: string | false;
  threads?: number;
  json?: boolean;
}

const INTERRUPTED = 130;

function say(line: string): void {
  process.stderr.write(`${line}\n`);
}

function outputsOf({ nodes }: GraphDocument): string[] {
  const ids = nodes
    .filter(({ type, bypassed }) => !bypassed && registry.get(type)?.role === 'output')
    .map(({ id }) => id);
  if (ids.length === 0) throw new InputError('The graph has no Output node, so there is nothing to write.');
  const folded = ids.map((id) => id.normalize().toLowerCase());
  const twin = ids.find((_, i) => folded.indexOf(folded[i]) < i);
  if (twin)
    throw new InputError(`Two outputs differ from "${twin}" only in case, and on many disks would be one file.`);
  return ids;
}

export async function run(graph: string, options: RunOptions, helpers: Promise<void>): Promise<void> {
  const { document, assets } = await prepare(graph, options.input ?? [], options.set ?? []);
  const targets = outputsOf(document);
  const { out, weights } = options;
  if (weights !== undefined) await attempt(`Cannot read the weights folder ${weights}`, () => readdir(weights));
  await attempt(`Cannot write to ${out}`, () =>
    mkdir(out, { recursive: true }).then(() => access(out, constants.W_OK)),
  );

  await helpers;
  const backend = await startBackend();
  const store = options.cache === false ? undefined : folderStore(options.cache ?? usualCacheFolder());
  const cache = new Cache({ store, onTrouble: say });
  const host = fileHost(assets, weights);
  const plan = await makePlan(document, registry, host);

  const written = new Map<string, string>();
  const result = async (id: string, outputs: Record<string, unknown>): Promise<void> => {
    if (!targets.includes(id)) return;
    const { params = {} } = plan.steps.get(id) ?? {};
    const saving = {
      ...exportOptionsOf(params),
      document: params.embedGraph ? saveDocument(document, assets) : undefined,
    };
    const { ending, bytes } = await exportFile(Object.values(outputs)[0], saving, nativeEncoder);
    const path = join(out, `${id}.${ending}`);
    await attempt(`Cannot write ${path}`, () => writeWhole(path, bytes));
    written.set(id, path);
  };
  const stopper = new AbortController();
  process.once('SIGINT', () => stopper.abort());
  const statuses = await evaluate(
    plan,
    { host, cache, backend },
    { targets, observer: { ...progressObserver(), result }, signal: stopper.signal },
  );
  await cache.flush();

  if (stopper.signal.aborted) {
    say(store ? 'Stopped. The same command goes on from what was saved.' : 'Stopped.');
    process.exitCode = INTERRUPTED;
    return;
  }
  const failure = describeFailure(plan, statuses);
  if (failure) throw new InputError(failure);
  const nodes = await summarise(plan, targets, statuses, cache);
  const outputs = targets.flatMap((id) => written.get(id) ?? []);
  [...describeRun(plan, nodes, statuses), `Backend: ${backend}`].forEach(say);
  process.stdout.write(
    options.json ? `${JSON.stringify({ nodes, outputs })}\n` : outputs.map((path) => `${path}\n`).join(''),
  );
}
