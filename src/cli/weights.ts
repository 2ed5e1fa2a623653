// texloom weights
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { suggest } from '../graph-runtime/document/errors.ts';
import { messageOf } from '../graph-runtime/node-api/errors.ts';
import type { Host } from '../graph-runtime/node-api/host.ts';
import { formatBytes, InputError } from '../ops/errors.ts';
import { isPretrained, PRETRAINED } from '../ops/networks/pretrained.ts';
import { encodeSafetensors } from '../ops/weights/safetensors.ts';
import { sizeOf } from '../ops/weights/tensor-spec.ts';
import { DEFAULT_HUB, downloadWeights } from '../ops/weights/weight-files.ts';
import { attempt } from './errors.ts';
import { fileHost } from './file-host.ts';
import { assertFolders, writeWhole } from './files.ts';
import { defaultWeightsFolder } from './folder-store.ts';
import { INTERRUPTED, interruption } from './interruption.ts';
import { pieceFolder } from './piece-folder.ts';
import { ProgressBar } from './progress.ts';

export interface WeightOptions {
  weights?: string;
  hub?: string;
}

export async function listWeights({ weights: folder = defaultWeightsFolder() }: WeightOptions): Promise<void> {
  const host = fileHost(new Map(), folder);
  process.stdout.write(`In ${folder}:\n`);
  for (const [model, source] of Object.entries(PRETRAINED)) {
    const all = source.tensors();
    const size = formatBytes(source.wholeBytes ?? all.reduce((sum, tensor) => sum + 4 * sizeOf(tensor), 0));
    const state = await host.describeWeights(model).then(
      (held) =>
        held
          ? `${held.origin}, ${held.tensors.length / 2} of ${all.length / 2} layers`
          : `missing; ${size} to download`,
      (error: Error) => error.message,
    );
    process.stdout.write(`${model.padEnd(9)}  ${state}\n`);
  }
}

/** Whether a file's layers are all in the download, so that replacing it loses nothing. */
async function isPartOf(host: Host, model: string, arrived: Map<string, Float32Array>): Promise<boolean> {
  for (const name of (await host.describeWeights(model))?.tensors ?? []) {
    const fetched = arrived.get(name);
    if ((await host.readWeights(model, name)).some((value, i) => value !== fetched?.[i])) return false;
  }
  return true;
}

export async function download(
  model: string,
  { weights: folder = defaultWeightsFolder(), hub = process.env.HF_ENDPOINT || DEFAULT_HUB }: WeightOptions,
): Promise<void> {
  if (!isPretrained(model))
    throw new InputError(`There are no weights called "${model}".${suggest(model, Object.keys(PRETRAINED))}`);
  await assertFolders(folder, undefined);
  const tensors = PRETRAINED[model].tensors();
  const path = join(folder, PRETRAINED[model].files[0]);
  const host = fileHost(new Map(), folder);
  const held = await host.describeWeights(model).catch((cause: unknown) => {
    if (existsSync(path))
      throw new InputError(`${messageOf(cause)} Move or delete it, since a download would replace it.`, { cause });
  });
  if (held?.tensors.length === tensors.length) return void process.stdout.write(`${join(folder, held.origin)}\n`);
  const network = (await import('./proxy.ts')).proxiedFetch();
  const pieces = pieceFolder(join(folder, `.texloom-${model}.download`));
  const signal = interruption();
  const bar = new ProgressBar();
  const arrived = new Map<string, Float32Array>();
  try {
    await downloadWeights({
      hub,
      model,
      tensors,
      signal,
      pieces,
      fetch: network.fetch,
      onRetry: ({ message }) => bar.say(message),
      onProgress: (done, total) => bar.show(done / total, `${formatBytes(done)} of ${formatBytes(total)}`),
      onTensor: (name, values) => Promise.resolve(void arrived.set(name, values)),
    });
  } catch (error) {
    if (!signal.aborted) throw error;
    bar.say('Stopped. The same command goes on from what has arrived.');
    process.exitCode = INTERRUPTED;
    return;
  } finally {
    bar.clear();
    await network.close();
  }
  if (held?.origin === basename(path) && !(await isPartOf(host, model, arrived)))
    throw new InputError(`${path} holds other weights, and would be replaced. Move it, and give the same command.`);
  await attempt(`Cannot write ${path}`, () => writeWhole(path, encodeSafetensors(tensors, arrived)));
  await pieces.clear();
  process.stdout.write(`${path}\n`);
}
