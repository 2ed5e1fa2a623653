import { sha256 } from 'hash-wasm';
import { createStore, del, delMany, get, keys, set, setMany } from 'idb-keyval';
import type { WeightSet } from '../../graph-runtime/node-api/host.ts';
import { InputError } from '../../ops/errors.ts';
import { isPretrained, PRETRAINED, type PretrainedModel } from '../../ops/networks/pretrained.ts';
import type { PieceStore } from '../../ops/weights/resume.ts';
import { type ReadRange, readTensor } from '../../ops/weights/safetensors.ts';
import { type Download, downloadWeights, inspectWeightFile } from '../../ops/weights/weight-files.ts';
import { retryIfFull } from '../storage/quota.ts';

// Separate from the cache, so that weights are never evicted. A model's record lists its tensors. Each tensor's key
// includes the hash of its weight set, so weights from two sources are never mixed.
const store = createStore('texloom-weights', 'weights');

/** `version` is that of the server's file. */
type Downloaded = WeightSet & { version?: string };

/** What has arrived of the tensor that a download is at, or of a file that is fetched whole. */
function piecesOf(model: string): PieceStore {
  const prefix = `pieces/${model}/`;
  return {
    read: (key) => get<Uint8Array>(prefix + key, store),
    write: (key, bytes) => retryIfFull(() => set(prefix + key, bytes, store)),
    clear: async () =>
      delMany(
        (await keys<string>(store)).filter((key) => key.startsWith(prefix)),
        store,
      ),
  };
}

function keyOf(model: string, { hash }: WeightSet, tensor: string): string {
  return `${model}/${hash}/${tensor}`;
}

function known(model: string): PretrainedModel {
  if (!isPretrained(model)) throw new InputError(`"${model}" has no weights to load.`);
  return model;
}

/** Undefined if none are stored or IndexedDB is unavailable. */
export async function describeWeights(model: string): Promise<WeightSet | undefined> {
  try {
    return await get<WeightSet>(model, store);
  } catch {
    return undefined;
  }
}

export async function readWeights(model: string, tensor: string): Promise<Float32Array> {
  const stored = await describeWeights(model);
  const values = stored && (await get<Float32Array>(keyOf(model, stored, tensor), store));
  if (!values) throw new InputError(`The stored weights lack ${tensor}. Load them again.`);
  return values;
}

async function removeUnlistedTensors(model: string): Promise<void> {
  const stored = await get<WeightSet>(model, store);
  const wanted = new Set(stored?.tensors.map((tensor) => keyOf(model, stored, tensor)));
  await delMany(
    (await keys<string>(store)).filter((key) => key.startsWith(`${model}/`) && !wanted.has(key)),
    store,
  );
}

export async function removeWeights(model: string): Promise<void> {
  await del(model, store);
  await piecesOf(model).clear();
  await removeUnlistedTensors(model);
}

/** The stored weights are replaced only after the whole file has been read. */
export async function importWeights(model: string, file: File): Promise<void> {
  const read: ReadRange = async (start, end) => new Uint8Array(await file.slice(start, end).arrayBuffer());
  const { hash, tensors } = await inspectWeightFile(known(model), read);
  const weights = { hash, origin: file.name, tensors: tensors.map(({ name }) => name) };
  try {
    for (const tensor of tensors) {
      const values = await readTensor(read, tensor);
      await retryIfFull(() => set(keyOf(model, weights, tensor.name), values, store));
    }
    await set(model, weights, store);
    await piecesOf(model).clear();
  } finally {
    await removeUnlistedTensors(model);
  }
}

/** Fetches the tensors up to `layer` that are not stored yet. Those of another version of the file are replaced. */
export async function fetchWeights(
  model: string,
  layer: string,
  options: Pick<Download, 'hub' | 'signal' | 'onProgress' | 'onRetry'>,
): Promise<void> {
  const source = PRETRAINED[known(model)];
  const { hubPath } = source;
  const pathHash = await sha256(hubPath);
  const pinned = /\/resolve\/[\da-f]{40}\//.test(hubPath);
  const origin = hubPath.split('/resolve/')[0];
  const pieces = piecesOf(model);
  let weights: Downloaded = { hash: pathHash, origin, tensors: [] };
  const onVersion = async (version: string): Promise<string[]> => {
    const stored = await get<Downloaded>(model, store);
    // A record of 0.1.0 has no version. If its path names a revision, the file is the same.
    const same = stored?.version === undefined ? pinned && stored?.hash === pathHash : stored.version === version;
    // Results are cached by the hash, so other content must have another.
    const hash = pinned && stored?.version === undefined ? pathHash : await sha256(`${hubPath} ${version}`);
    weights = stored && same ? { ...stored, version } : { hash, origin, tensors: [], version };
    return weights.tensors;
  };
  const onTensor = async (name: string, values: Float32Array): Promise<void> => {
    weights.tensors.push(name);
    await retryIfFull(() =>
      setMany(
        [
          [keyOf(model, weights, name), values],
          [model, weights],
        ],
        store,
      ),
    );
    await pieces.clear();
  };
  // If the file can only be fetched whole, all its tensors are stored.
  const tensors = source.tensors(source.wholeBytes ? undefined : layer);
  await downloadWeights({ ...options, model: known(model), tensors, pieces, onVersion, onTensor }).finally(() =>
    removeUnlistedTensors(model),
  );
}
