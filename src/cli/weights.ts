// texloom weights
import { join } from 'node:path';
import { suggest } from '../graph-runtime/document/errors.ts';
import { formatBytes, InputError } from '../ops/errors.ts';
import { isPretrained, PRETRAINED } from '../ops/networks/pretrained.ts';
import { encodeSafetensors } from '../ops/weights/safetensors.ts';
import { sizeOf } from '../ops/weights/tensor-spec.ts';
import { DEFAULT_HUB, downloadWeights } from '../ops/weights/weight-files.ts';
import { attempt } from './errors.ts';
import { fileHost } from './file-host.ts';
import { assertFolders, writeWhole } from './files.ts';
import { defaultWeightsFolder } from './folder-store.ts';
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

export async function download(
  model: string,
  { weights: folder = defaultWeightsFolder(), hub = DEFAULT_HUB }: WeightOptions,
): Promise<void> {
  if (!isPretrained(model))
    throw new InputError(`There are no weights called "${model}".${suggest(model, Object.keys(PRETRAINED))}`);
  await assertFolders(folder, undefined);
  const tensors = PRETRAINED[model].tensors();
  const path = join(folder, PRETRAINED[model].files[0]);
  const held = await fileHost(new Map(), folder)
    .describeWeights(model)
    .catch(() => undefined);
  if (held?.tensors.length === tensors.length) return void process.stdout.write(`${join(folder, held.origin)}\n`);
  const bar = new ProgressBar();
  const arrived = new Map<string, Float32Array>();
  await downloadWeights({
    hub,
    model,
    tensors,
    signal: new AbortController().signal,
    onProgress: (done, total) => bar.show(done / total, `${formatBytes(done)} of ${formatBytes(total)}`),
    onTensor: (name, values) => Promise.resolve(void arrived.set(name, values)),
  }).finally(() => bar.clear());
  await attempt(`Cannot write ${path}`, () => writeWhole(path, encodeSafetensors(tensors, arrived)));
  process.stdout.write(`${path}\n`);
}
