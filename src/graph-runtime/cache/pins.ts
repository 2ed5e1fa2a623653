// A document pins what its solvers made, so that eviction leaves it. Each document's pins are one entry of the store,
// where other tabs see them too. This file loads no TensorFlow.js, so the page can use it.
import { z } from 'zod';
import type { ByteStore } from './byte-store.ts';

const PREFIX = 'pins-';

const pinsSchema = z.array(
  z.object({
    node: z.string(),
    title: z.string(),
    /** The key of the solver's last finished result. */
    result: z.string().optional(),
    /** The hashes of a run that has started and not finished: those of its result and of its checkpoints. */
    unfinished: z.array(z.string()).default([]),
  }),
);

export type Pin = z.infer<typeof pinsSchema>[number];

export interface PinnedResult extends Pin {
  /** The id of the document. */
  owner: string;
  bytes: number;
}

export function pinListKey(owner: string): string {
  return PREFIX + owner;
}

export function isPinList(key: string): boolean {
  return key.startsWith(PREFIX);
}

/** All entries of one result, and all checkpoints of one run, have the same hash in their keys. */
export function hashIn(key: string): string {
  return /[\da-f]{32}/.exec(key)?.[0] ?? key;
}

export function pinnedHashes({ result, unfinished }: Pin): string[] {
  return result ? [result, ...unfinished] : unfinished;
}

/** A damaged list counts as empty. Its document writes it again when it is opened. */
export async function readPins(store: ByteStore, key: string): Promise<Pin[]> {
  const bytes = await store.read(key);
  try {
    return pinsSchema.parse(JSON.parse(new TextDecoder().decode(bytes as Uint8Array)));
  } catch {
    return [];
  }
}

export function writePins(store: ByteStore, key: string, pins: Pin[]): Promise<void> {
  return pins.length > 0 ? store.write(key, new TextEncoder().encode(JSON.stringify(pins))) : store.delete(key);
}

/** The pins of all documents that hold any bytes, and the bytes of the entries that no document pins. */
export async function storeUsage(store: ByteStore): Promise<{ pinned: PinnedResult[]; unpinnedBytes: number }> {
  const entries = await store.list();
  const sizes = new Map<string, number>();
  for (const { key, bytes } of entries)
    if (!isPinList(key)) sizes.set(hashIn(key), bytes + (sizes.get(hashIn(key)) ?? 0));
  const total = (hashes: Iterable<string>): number =>
    [...hashes].reduce((sum, hash) => sum + (sizes.get(hash) ?? 0), 0);
  const pinned: PinnedResult[] = [];
  for (const { key } of entries.filter(({ key }) => isPinList(key)))
    for (const pin of await readPins(store, key))
      pinned.push({ ...pin, owner: key.slice(PREFIX.length), bytes: total(new Set(pinnedHashes(pin))) });
  return {
    pinned: pinned.filter(({ bytes }) => bytes > 0),
    unpinnedBytes: total(sizes.keys()) - total(new Set(pinned.flatMap(pinnedHashes))),
  };
}
