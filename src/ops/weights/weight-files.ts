import { createSHA256 } from 'hash-wasm';
import { InputError } from '../errors.ts';
import { PRETRAINED, type PretrainedModel } from '../networks/pretrained.ts';
import { convolutionTensors, findGraph, isOnnx } from './onnx.ts';
import { RangeReader } from './range-reader.ts';
import { locate, readHeader, type ReadRange, readTensor, type StoredTensor } from './safetensors.ts';
import type { TensorSpec } from './tensor-spec.ts';

export const DEFAULT_HUB = 'https://huggingface.co';

export interface WeightFile {
  /** Of the convolutions' stored bytes. */
  hash: string;
  tensors: StoredTensor[];
}

/** An ONNX graph is read whole. Its own names are not trusted: its convolutions are taken in order as the model's. */
async function openOnnx(
  model: PretrainedModel,
  read: ReadRange,
  onSize?: (bytes: number) => void,
): Promise<{ header: Map<string, StoredTensor>; read: ReadRange }> {
  const { start, end } = await findGraph(read);
  onSize?.(end - start);
  const graph = await read(start, end);
  if (graph.length < end - start) throw new InputError('The ONNX file is cut off.');
  const found = convolutionTensors(graph, start);
  const specs = PRETRAINED[model].tensors();
  const header = new Map(specs.flatMap(({ name }, i) => (found[i] ? [[name, { ...found[i], name }] as const] : [])));
  return { header, read: (from, to) => Promise.resolve(graph.subarray(from - start, to - start)) };
}

/** Checks a file against a model. It may stop early, as long as it has every layer up to some depth. */
export async function inspectWeightFile(model: PretrainedModel, read: ReadRange): Promise<WeightFile> {
  const { title, naming } = PRETRAINED[model];
  const onnx = isOnnx(await read(0, 9));
  const header = onnx ? (await openOnnx(model, read)).header : await readHeader(read);
  const specs = PRETRAINED[model].tensors();
  const known = new Set(specs.map(({ name }) => name));
  const depth = Math.max(2, specs.findLastIndex(({ name }) => header.has(name)) + 1);
  let tensors: StoredTensor[];
  try {
    const stray = [...header.keys()].find((name) => name.startsWith('features.') && !known.has(name));
    if (stray) throw new InputError(`It has a tensor ${stray}, which this network lacks.`);
    tensors = specs.slice(0, depth).map((spec) => locate(header, spec));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`These are not ${title} weights${onnx ? '' : ` with ${naming}'s names`}. ${error.message}`, {
      cause: error,
    });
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
  model: PretrainedModel;
  tensors: TensorSpec[];
  signal: AbortSignal;
  onProgress(done: number, total: number): void;
  /** Called as each tensor arrives, so that a download that breaks off keeps what it has. */
  onTensor(name: string, values: Float32Array): Promise<void>;
}

export async function downloadWeights(download: Download): Promise<void> {
  const { hubPath, wholeBytes } = PRETRAINED[download.model];
  const url = `${download.hub.replace(/\/+$/, '')}/${hubPath}`;
  if (!/^https?:/.test(url) || !URL.canParse(url)) throw new InputError(`"${download.hub}" is not a web address.`);
  let done = 0;
  let total = 0;
  const reader = new RangeReader(url, download.signal, (count) => {
    if (total > 0) download.onProgress((done += count), total);
  });
  const remote: ReadRange = (start, end) => reader.read(start, end);
  try {
    const { header, read } = wholeBytes
      ? await openOnnx(download.model, remote, (bytes) => (total = bytes))
      : { header: await readHeader(remote), read: remote };
    const tensors = download.tensors.map((spec) => locate(header, spec)).sort((a, b) => a.start - b.start);
    total = tensors.reduce((sum, { start, end }) => sum + end - start, 0);
    for (const tensor of tensors) await download.onTensor(tensor.name, await readTensor(read, tensor));
  } finally {
    reader.close();
  }
}
