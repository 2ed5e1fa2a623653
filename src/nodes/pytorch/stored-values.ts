// Values that Texloom computes at export, and the NumPy files that hold them.
import type { Tensor4D } from '@tensorflow/tfjs-core';
import type { Source } from '../../graph-runtime/document/schema.ts';
import { evaluate } from '../../graph-runtime/evaluation/evaluate.ts';
import type { Environment } from '../../graph-runtime/evaluation/executor.ts';
import type { Plan } from '../../graph-runtime/evaluation/plan.ts';
import type { Observer } from '../../graph-runtime/evaluation/status.ts';
import type { PictureData } from '../../graph-runtime/node-api/pytorch.ts';
import { InputError } from '../../ops/errors.ts';
import { channelsOf, mapName, mapNames } from '../../ops/image/channels.ts';
import { type Features, isImage, type Tiling } from '../../ops/values.ts';

export interface StoredImage extends PictureData {
  tiles: Tiling;
  /** The name and the channel count of each map, unless it has only colour. */
  maps?: Record<string, number>;
}

export interface StoredFeatures {
  layers: (PictureData & { name: string })[];
  tiles: Tiling;
  kind?: string;
}

export type StoredValue = StoredImage | StoredFeatures | number;

async function dataOf(tensor: Tensor4D): Promise<PictureData> {
  return { shape: tensor.shape, data: (await tensor.data<'float32'>()).slice() };
}

async function copyOf(value: unknown): Promise<StoredValue> {
  if (typeof value === 'number') return value;
  if (isImage(value)) {
    const count = (name: string): number => channelsOf(value).filter((channel) => mapName(channel) === name).length;
    const names = mapNames(value);
    const maps = names.join() === 'colour' ? undefined : Object.fromEntries(names.map((name) => [name, count(name)]));
    return { ...(await dataOf(value.pixels)), tiles: value.tiles, maps };
  }
  if (typeof value !== 'object' || value === null || !('layers' in value))
    throw new InputError('It has no PyTorch form, and only pictures, features and numbers can be stored in its place.');
  const { layers, tiles, kind } = value as Features;
  return {
    tiles,
    kind,
    layers: await Promise.all(layers.map(async ({ name, map }) => ({ name, ...(await dataOf(map)) }))),
  };
}

/** Lends a node's output to `use`. */
export type Lender = (source: Source, use: (value: unknown) => Promise<StoredValue>) => Promise<StoredValue>;

/** It runs any solver that the output needs. */
export function solvingLender(plan: Plan, environment: Environment, signal?: AbortSignal, observer?: Observer): Lender {
  return async ({ node, port }, use) => {
    const used: StoredValue[] = [];
    const statuses = await evaluate(plan, environment, {
      targets: [node],
      signal,
      observer: {
        ...observer,
        ports: (step) => (step.node.id === node ? [port] : []),
        result: async (_, outputs) => void used.push(await use(outputs[port])),
      },
    });
    signal?.throwIfAborted();
    for (const [id, { failure }] of statuses) if (failure) throw new InputError(`${id}: ${failure.message}`);
    return used[0];
  };
}

/** Copies each output once. */
export function valueReader(lend: Lender): (source: Source) => Promise<StoredValue> {
  const known = new Map<string, Promise<StoredValue>>();
  return (source) => {
    const key = `${source.node}.${source.port}`;
    const value = known.get(key) ?? lend(source, copyOf);
    known.set(key, value);
    return value;
  };
}

/** A file of NumPy's format 1.0, with 32-bit floats in the layout [batch, channels, height, width]. */
export function npyFile({ shape: [batch, height, width, channels], data }: PictureData): Uint8Array {
  const fields = `{'descr': '<f4', 'fortran_order': False, 'shape': (${batch}, ${channels}, ${height}, ${width}), }`;
  // The magic string, the version and the header's length take 10 bytes, and the data starts at a multiple of 64.
  const header = `${fields.padEnd(117)}\n`;
  const bytes = new Uint8Array(128 + data.byteLength);
  bytes.set([0x93, ...new TextEncoder().encode('NUMPY'), 1, 0, header.length, 0, ...new TextEncoder().encode(header)]);
  const planes = new Float32Array(bytes.buffer, 128);
  const area = height * width;
  for (let plane = 0; plane < batch * channels; plane++) {
    const first = Math.floor(plane / channels) * area * channels + (plane % channels);
    for (let i = 0; i < area; i++) planes[plane * area + i] = data[first + i * channels];
  }
  return bytes;
}
