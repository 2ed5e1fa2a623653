// Evaluates a document's outputs into files. `run`, batches and the package's API all come through here.
import { Cache } from '../graph-runtime/cache/cache.ts';
import { saveDocument } from '../graph-runtime/document/save.ts';
import type { Bundle, GraphDocument } from '../graph-runtime/document/schema.ts';
import { evaluate } from '../graph-runtime/evaluation/evaluate.ts';
import { makePlan, type Step } from '../graph-runtime/evaluation/plan.ts';
import type { Observer } from '../graph-runtime/evaluation/status.ts';
import type { ExportedFile } from '../graph-runtime/values/wire-type.ts';
import { registry } from '../nodes/catalog/registry.ts';
import { exportOptionsOf } from '../nodes/wire-types/image/formats.ts';
import { exportFile } from '../nodes/wire-types/registry.ts';
import { startBackend } from '../ops/backends/start.ts';
import { InputError } from '../ops/errors.ts';
import { fileHost, nativeEncoder } from './file-host.ts';
import { readFindings, scaleTarget, withFindings } from './findings.ts';
import { defaultCacheFolder, defaultWeightsFolder, folderStore } from './folder-store.ts';
import { describeFailure, describeRun, type NodeSummary, summarise } from './summary.ts';

export interface Places {
  weights?: string;
  /** False keeps nothing between runs. */
  cache?: string | false;
}

export interface Execution {
  cache: Cache;
  weights?: string;
  signal?: AbortSignal;
  observer?: Observer;
  /** Called as each output is ready, so that one failing branch loses no other. */
  onFile(id: string, file: ExportedFile): Promise<void> | void;
}

export function cacheIn(folder: Places['cache'], onTrouble?: (message: string) => void): Cache {
  return new Cache({ store: folder === false ? undefined : folderStore(folder ?? defaultCacheFolder()), onTrouble });
}

export function outputsOf({ nodes }: GraphDocument): string[] {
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

/** Throws the first failure, or the signal's reason. `notes` say what ran, the network and the backend too. */
export async function execute(
  { document, assets }: Bundle,
  execution: Execution,
): Promise<{ nodes: NodeSummary[]; notes: string[]; scale?: number }> {
  const { cache, signal } = execution;
  const targets = outputsOf(document);
  const backend = await startBackend();
  const host = fileHost(assets, execution.weights ?? defaultWeightsFolder());
  const plan = await makePlan(document, registry, host);
  const result = async (id: string, outputs: Record<string, unknown>): Promise<void> => {
    if (!targets.includes(id)) return;
    const { params, definition } = plan.steps.get(id) as Step;
    const options = {
      ...exportOptionsOf(params),
      encode: nativeEncoder,
      document: params.embedGraph ? saveDocument(document, assets) : undefined,
    };
    await execution.onFile(
      id,
      await exportFile(Object.values(definition.outputs)[0].type, Object.values(outputs)[0], options),
    );
  };
  const earlier = await readFindings(plan, targets, cache);
  const scaler = scaleTarget(document, plan);
  const statuses = await evaluate(
    plan,
    { host, cache, backend },
    {
      targets: scaler && !earlier.has(scaler.node) ? [...targets, scaler.node] : targets,
      observer: { ...execution.observer, result },
      signal,
    },
  );
  const findings = await withFindings(earlier, statuses, cache);
  await cache.flush();
  signal?.throwIfAborted();
  const failure = describeFailure(plan, statuses);
  if (failure) throw new InputError(failure);
  const nodes = await summarise(plan, targets, statuses, cache);
  const notes = [...describeRun(plan, nodes, statuses, findings), `Backend: ${backend}`];
  const scale = scaler && findings.get(scaler.node)?.resolved?.[scaler.param];
  return { nodes, notes, ...(typeof scale === 'number' && { scale }) };
}
