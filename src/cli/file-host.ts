import { existsSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { basename, join } from 'node:path';
import sharp from 'sharp';
import type { Host } from '../graph-runtime/node-api/host.ts';
import type { PictureEncoder } from '../nodes/wire-types/image/formats.ts';
import { InputError } from '../ops/errors.ts';
import { isPretrained, PRETRAINED } from '../ops/networks/pretrained.ts';
import { type ReadRange, readTensor } from '../ops/weights/safetensors.ts';
import { inspectWeightFile, type WeightFile } from '../ops/weights/weight-files.ts';
import { decodeFrames, decodeImage, decodeOnce } from './decode-image.ts';
import { attempt } from './errors.ts';

export const nativeEncoder: PictureEncoder = ({ data, ...raw }, { format, quality }) =>
  sharp(data, { raw, limitInputPixels: false })
    .toFormat(format, format === 'png' ? { compressionLevel: 1 } : { quality })
    .toBuffer();

export function fileReader(path: string): ReadRange {
  return async (start, end) => {
    const file = await open(path);
    try {
      const { buffer, bytesRead } = await file.read(new Uint8Array(end - start), 0, end - start, start);
      return buffer.subarray(0, bytesRead);
    } finally {
      await file.close();
    }
  };
}

/** Images come from `assets`, and weights from a folder. */
export function fileHost(assets: ReadonlyMap<string, Uint8Array>, weightsFolder?: string): Host {
  const inspected = new Map<string, Promise<WeightFile & { path: string }>>();
  const weightFile = (model: string): ReturnType<typeof inspected.get> => {
    if (weightsFolder === undefined || !isPretrained(model)) return undefined;
    const path = PRETRAINED[model].files.map((name) => join(weightsFolder, name)).find(existsSync);
    if (!inspected.has(model) && path) {
      inspected.set(
        model,
        attempt(`Cannot use ${path}`, async () => ({ path, ...(await inspectWeightFile(model, fileReader(path))) })),
      );
    }
    return inspected.get(model);
  };
  const bytesOf = (hash: string): Uint8Array => {
    const bytes = assets.get(hash);
    if (!bytes) throw new InputError('The document does not carry this file. Give it with --input.');
    return bytes;
  };
  return {
    readFile: (hash) => Promise.resolve(hash).then(bytesOf),
    readImage: async (hash, reading, use) => (use === 'once' ? decodeImage : decodeOnce)(bytesOf(hash), reading),
    readFrames: async (hash) => decodeFrames(bytesOf(hash)),
    async describeWeights(model) {
      const file = await weightFile(model);
      return file && { hash: file.hash, origin: basename(file.path), tensors: file.tensors.map(({ name }) => name) };
    },
    async readWeights(model, name) {
      const file = await weightFile(model);
      const tensor = file?.tensors.find((stored) => stored.name === name);
      if (!file || !tensor) throw new InputError(`There is no ${name} in the weights of ${model}.`);
      return readTensor(fileReader(file.path), tensor);
    },
  };
}
