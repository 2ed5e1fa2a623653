// A node's result in the cache. The entry under its key says how it was made and holds its small outputs. Each large
// output is an entry of its own, which is read, and evicted, apart from the others.
import type { NodeDefinition, Report, Values } from '../node-api/define.ts';
import type { ParamValue } from '../node-api/params.ts';
import { release, retain } from '../values/tensor-tree.ts';
import { plainStorage } from '../values/wire-type.ts';
import type { Cache } from './cache.ts';
import { LARGE_BYTES } from './memory-tier.ts';

const SMALL_BYTES = 2 ** 16;

/** How a result was made. */
export interface Provenance {
  /** Milliseconds that computing took; for a deferred node, its forward passes in the last solver. */
  ms: number;
  notes: string[];
  /** Those of the notes that say why an input is unsuitable. */
  warnings?: string[];
  backend: string;
  report?: Report;
  /** The values that it used for parameters that may be automatic. */
  resolved?: Record<string, ParamValue>;
}

type Entry = Provenance & { outputs: Values };

export interface Recipe {
  key: string;
  definition: NodeDefinition;
}

export function outputKey(key: string, port: string): string {
  return `${key}-${port}`;
}

export async function writeResult(
  cache: Cache,
  { key, definition }: Recipe,
  provenance: Provenance,
  outputs: Values,
): Promise<void> {
  const small: Values = {};
  for (const [port, { storage = plainStorage() }] of Object.entries(definition.outputs)) {
    const value = outputs[port];
    const bytes = storage.bytes(value);
    if (bytes <= SMALL_BYTES) small[port] = value;
    else if (definition.cheap && bytes > LARGE_BYTES) await cache.setInMemory(outputKey(key, port), value, bytes);
    else await cache.set(outputKey(key, port), value, storage);
  }
  await cache.set(key, { ...provenance, outputs: small } satisfies Entry);
}

export async function readProvenance(cache: Cache, key: string): Promise<Provenance | undefined> {
  const entry = await cache.get<Entry>(key);
  if (!entry) return undefined;
  const { outputs, ...provenance } = entry;
  release(outputs);
  return provenance;
}

/** The value, retained for the caller. It may be gone even though the result's provenance is there. */
export async function readOutput(cache: Cache, { key, definition }: Recipe, port: string): Promise<unknown> {
  const entry = await cache.get<Entry>(key);
  const small = retain(entry?.outputs[port]);
  release(entry);
  return small ?? cache.get(outputKey(key, port), definition.outputs[port].storage);
}
