import { createSHA256 } from 'hash-wasm';
import { InputError } from '../errors.ts';
import { type TensorSpec, tensorsOf, VGG_MODELS, type VggModel, vggStages } from '../networks/vgg-layout.ts';
import { RangeReader } from './range-reader.ts';
import { locate, readHeader, type ReadRange, readTensor, type StoredTensor } from './safetensors.ts';

export const DEFAULT_HUB = 'https://huggingface.co';

export interface WeightFile {
  /** Of the convolutions' stored bytes. */
  hash: string;
  tensors: StoredTensor[];
}

/** Checks a file against a model. It may stop early, as long as it has every layer up to some depth. */
export async function inspectWeightFile(model: VggModel, read: ReadRange): Promise<WeightFile> {
  const header = await readHeader(read);
  const specs = tensorsOf(vggStages(model));
  const known = new Set(specs.map(({ name }) => name));
  const depth = Math.max(2, specs.findLastIndex(({ name }) => header.has(name)) + 1);
  let tensors: StoredTensor[];
  try {
    const stray = [...header.keys()].find((name) => name.startsWith('features.') && !known.has(name));
    if (stray) throw new InputError(`It has a tensor ${stray}, which this network lacks.`);
    tensors = specs.slice(0, depth).map((spec) => locate(header, spec));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(
      `These are not ${VGG_MODELS[model].title} weights with torchvision's names. ${error.message}`,
      { cause: error },
    );
  }
  const hasher = await createSHA256();
  for (const { name, dtype, start, end } of tensors) {
    const bytes = await read(start, end);
    if (bytes.length < end - start) throw new InputError(`The file is cut off inside ${name}.`);
    hasher.update(dtype).update(bytes);
  }
  return { hash: hasher.digest(), tensors };
}

export interface Download {
  hub: string;
  model: VggModel;
  tensors: TensorSpec[];
  signal: AbortSignal;
  onProgress(done: number, total: number): void;
  /** Called as each tensor arrives, so that a download that breaks off keeps what it has. */
  onTensor(name: string, values: Float32Array): Promise<void>;
}

export async function downloadWeights(download: Download): Promise<void> {
  const url = `${download.hub.replace(/\/+$/, '')}/${VGG_MODELS[download.model].hubPath}`;
  if (!/^https?:/.test(url) || !URL.canParse(url)) throw new InputError(`"${download.hub}" is not a web address.`);
  let done = 0;
  let total = 0;
  const reader = new RangeReader(url, download.signal, (count) => {
    if (total > 0) download.onProgress((done += count), total);
  });
  const read: ReadRange = (start, end) => reader.read(start, end);
  try {
    const header = await readHeader(read);
    const tensors = download.tensors.map((spec) => locate(header, spec)).sort((a, b) => a.start - b.start);
    total = tensors.reduce((sum, { start, end }) => sum + end - start, 0);
    for (const tensor of tensors) await download.onTensor(tensor.name, await readTensor(read, tensor));
  } finally {
    reader.close();
  }
}
