import { createSHA256 } from 'hash-wasm';
import { InputError } from '../errors.ts';
import { PRETRAINED, type PretrainedModel } from '../networks/pretrained.ts';
import { convolutionTensors, findGraph, isOnnx } from './onnx.ts';
import { FileChanged, RangeReader, type Transport } from './range-reader.ts';
import { type PieceStore, readResuming } from './resume.ts';
import { TransferError } from './retry.ts';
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

export interface Download extends Transport {
  hub: string;
  model: PretrainedModel;
  tensors: TensorSpec[];
  /** Where fetched bytes are kept for a later download. The caller clears it once it has stored the tensors. */
  pieces?: PieceStore;
  /**
   * Called with the version of the server's file before any tensor, and again if the file changes. It gives the names of
   * the tensors that the caller holds of that version, which are left out.
   */
  onVersion?(version: string): Promise<string[]>;
  onProgress(done: number, total: number): void;
  /** Called as each tensor arrives. If the file changes, it is called again for each. */
  onTensor(name: string, values: Float32Array): Promise<void>;
}

/** How often a download starts, if the file changes under it. */
const MAX_STARTS = 3;

function addressOf({ hub, model }: Download): string {
  const url = `${hub.replace(/\/+$/, '')}/${PRETRAINED[model].hubPath}`;
  if (!/^https?:/.test(url) || !URL.canParse(url)) throw new InputError(`"${hub}" is not a web address.`);
  const { username, password } = new URL(url);
  if (username || password) throw new InputError("The hub's address cannot hold a user name or a password.");
  return url;
}

/** `onData` is called once the header is read, before any stored piece is used. */
async function downloadOneVersion(download: Download, reader: RangeReader, onData: () => void): Promise<void> {
  let done = 0;
  let total = 0;
  // Progress and resuming begin once the header has told the total.
  const remote: ReadRange = (start, end) => {
    if (total === 0) return reader.read(start, end);
    onData();
    return readResuming(reader, download.pieces, { start, end }, (count) =>
      download.onProgress((done += count), total),
    );
  };
  const { header, read } = PRETRAINED[download.model].wholeBytes
    ? await openOnnx(download.model, remote, (bytes) => (total = bytes))
    : { header: await readHeader(remote), read: remote };
  const located = download.tensors.map((spec) => locate(header, spec)).sort((a, b) => a.start - b.start);
  const held = new Set(await download.onVersion?.(reader.version.id));
  const tensors = located.filter(({ name }) => !held.has(name));
  total = tensors.reduce((sum, { start, end }) => sum + end - start, 0);
  for (const tensor of tensors) await download.onTensor(tensor.name, await readTensor(read, tensor));
}

export async function downloadWeights(download: Download): Promise<void> {
  const url = addressOf(download);
  const changed = `The file at ${new URL(url).host} has changed since the download began.`;
  for (let start = 1; ; start++) {
    const reader = new RangeReader(url, download);
    const reached = { data: false };
    try {
      return await downloadOneVersion(download, reader, () => (reached.data = true));
    } catch (error) {
      // Bytes that turned out to be no weights would fail every later download too.
      const unusable = reached.data && error instanceof InputError && !(error instanceof TransferError);
      if (unusable || error instanceof FileChanged) await download.pieces?.clear();
      if (!(error instanceof FileChanged)) throw error;
      if (start === MAX_STARTS) throw new TransferError(`${changed} It did so ${start} times. Try again later.`);
      download.onRetry?.({ message: `${changed} Starting again.`, seconds: 0 });
    } finally {
      reader.close();
    }
  }
}
