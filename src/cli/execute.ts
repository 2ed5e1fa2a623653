// Evaluates a document's outputs into files. `run`, batches and the package's API all come through here.
import { Cache } from '../graph-runtime/cache/cache.ts';
import { usedAssets } from '../graph-runtime/document/assets.ts';
import type { Bundle, GraphDocument } from '../graph-runtime/document/schema.ts';
import { evaluate } from '../graph-runtime/evaluation/evaluate.ts';
import { makePlan, type Plan, type Step } from '../graph-runtime/evaluation/plan.ts';
import type { Observer } from '../graph-runtime/evaluation/status.ts';
import { withOutput } from '../graph-runtime/evaluation/with-output.ts';
import { registry } from '../nodes/catalog/registry.ts';
import { MATERIAL_OUTPUT } from '../nodes/output/material-options.ts';
import { type Exporter, pngWithGraph } from '../nodes/sources/photos-as-used.ts';
import { exportOptionsOf } from '../nodes/wire-types/image/formats.ts';
import { exportFile } from '../nodes/wire-types/registry.ts';
import { startBackend } from '../ops/backends/start.ts';
import { formatBytes, InputError } from '../ops/errors.ts';
import type { Image } from '../ops/values.ts';
import { fileHost, nativeEncoder } from './file-host.ts';
import { defaultCacheFolder, defaultWeightsFolder, folderStore } from './folder-store.ts';
import { type OutputFile, outputsOf } from './output-names.ts';
import { describeFailure, type NodeSummary, summarise } from './summary.ts';

/** A run holds what it still needs by itself, so the memory tier only serves a batch's later runs. */
const MEMORY_BUDGET = 256e6;
/** A 1K download's JPEGs take about 5 MB. A larger set would outweigh the colour map many times. */
const MAX_EMBEDDED_SET_BYTES = 20e6;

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
  onFiles(id: string, files: OutputFile[]): Promise<void> | void;
}

export function cacheIn(folder: Places['cache'], onStoreError?: (message: string) => void): Cache {
  const store = folder === false ? undefined : folderStore(folder ?? defaultCacheFolder());
  return new Cache({ memoryBudget: MEMORY_BUDGET, store, onStoreError });
}

/** The parameter behind the control `scale`, if it is one that its node works out. */
function scaleTarget({ controls }: GraphDocument, plan: Plan): { node: string; param: string } | undefined {
  const target = controls.find(({ name }) => name === 'scale')?.targets[0];
  const spec = target && plan.steps.get(target.node)?.definition.params[target.param];
  return spec?.kind === 'number' && spec.auto ? target : undefined;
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
  const environment = { host, cache, backend };
  const exporter: Exporter = {
    registry,
    host,
    encode: nativeEncoder,
    withOutput: (source, use) => withOutput(plan, environment, source, use),
  };
  const fileNotes: string[] = [];
  const result = async (id: string, outputs: Record<string, unknown>): Promise<void> => {
    const { params, definition } = plan.steps.get(id) as Step;
    const [value] = Object.values(outputs);
    const withGraph = async (png: Uint8Array): Promise<Uint8Array> =>
      params.embedGraph === true ? pngWithGraph(png, { document, assets }, exporter) : png;
    if (definition.id === MATERIAL_OUTPUT) {
      const { materialFiles } = await import('./material-files.ts');
      const sourceBytes = [...usedAssets({ document, assets }).values()].reduce((sum, { length }) => sum + length, 0);
      const tooLarge = params.embedGraph === true && sourceBytes > MAX_EMBEDDED_SET_BYTES;
      if (tooLarge)
        fileNotes.push(
          `${id}: The PNG does not carry the graph, since its source files take ${formatBytes(sourceBytes)}.`,
        );
      return execution.onFiles(id, await materialFiles(value as Image, document, id, tooLarge ? undefined : withGraph));
    }
    const options = { ...exportOptionsOf(params), encode: nativeEncoder };
    const { bytes, ...file } = await exportFile(Object.values(definition.outputs)[0].type, value, options);
    const pieces = [file.ending === 'png' ? await withGraph(bytes) : bytes];
    await execution.onFiles(id, [{ ...file, name: `${id}.${file.ending}`, pieces }]);
  };
  const ports = ({ node, definition }: Step): string[] =>
    targets.includes(node.id) ? Object.keys(definition.outputs).slice(0, 1) : [];
  const scaler = scaleTarget(document, plan);
  const statuses = await evaluate(plan, environment, {
    targets: scaler ? [...targets, scaler.node] : targets,
    observer: { ...execution.observer, ports, result },
    signal,
  });
  await cache.flush();
  signal?.throwIfAborted();
  const failure = describeFailure(document, plan, statuses);
  if (failure) throw new InputError(failure);
  const { nodes, lines } = await summarise(plan, targets, statuses, cache);
  const notes = [...lines, ...fileNotes, `Backend: ${backend}`];
  const scale = scaler && statuses.get(scaler.node)?.resolved?.[scaler.param];
  return { nodes, notes, ...(typeof scale === 'number' && { scale }) };
}
