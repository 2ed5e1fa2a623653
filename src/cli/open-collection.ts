import { readFile, stat } from 'node:fs/promises';
import {
  type Collection,
  describePresets,
  findPreset,
  MAX_COLLECTION_BYTES,
  readCollection,
} from '../graph-runtime/document/collection.ts';
import type { Bundle } from '../graph-runtime/document/schema.ts';
import { InputError } from '../ops/errors.ts';
import type { CollectionPath } from './collection-path.ts';
import { attempt } from './errors.ts';

export function openCollection(zip: string): Promise<Collection> {
  return attempt(`Cannot open ${zip}`, async () => {
    if ((await stat(zip)).size > MAX_COLLECTION_BYTES)
      throw new InputError(`A collection may hold at most ${MAX_COLLECTION_BYTES / 1e9} GB.`);
    return readCollection(await readFile(zip));
  });
}

/** `name` is only compared with the collection's names. Nothing is unpacked to the disk. */
export async function openPresetIn({ zip, name }: CollectionPath): Promise<Bundle> {
  const collection = await openCollection(zip);
  if (name.trim() === '')
    throw new InputError(`${zip} is a collection. Name a preset, as ${zip}:NAME. ${describePresets(collection)}`);
  return attempt(`Cannot open ${zip}:${name}`, async () => {
    const { document, readAssets } = findPreset(collection, name);
    return { document, assets: await readAssets() };
  });
}
