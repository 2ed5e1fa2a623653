// Keeps a command from writing over a file that it reads.
import { realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { presets } from '../nodes/catalog/presets.ts';
import { InputError } from '../ops/errors.ts';
import { PRETRAINED } from '../ops/networks/pretrained.ts';
import { splitCollectionPath } from './collection-path.ts';
import { defaultWeightsFolder } from './folder-store.ts';

/**
 * The same for every path to one file: through links, relative, or in another case on a disk that ignores case.
 * Undefined if the path leads to no file.
 */
async function identityOf(path: string): Promise<string | undefined> {
  const info = await stat(path, { bigint: true }).catch(() => undefined);
  // Some network disks give every file the number 0.
  return info && (info.ino === 0n ? realpath(path) : `${info.dev}:${info.ino}`);
}

/** The paths that a command may read: its graph, the files given to nodes, and weights. */
export function inputPaths(graph: string, files: Iterable<string>, weights = defaultWeightsFolder()): string[] {
  const weightFiles = Object.values(PRETRAINED).flatMap((source) => source.files.map((name) => join(weights, name)));
  return [...(presets.has(graph) ? [] : [splitCollectionPath(graph)?.zip ?? graph]), ...new Set(files), ...weightFiles];
}

export async function isInput(path: string, inputs: string[]): Promise<boolean> {
  const [identity, ...others] = await Promise.all([path, ...inputs].map(identityOf));
  return identity !== undefined && others.includes(identity);
}

export async function assertNotInputs(outputs: string[], inputs: string[]): Promise<void> {
  const existing = new Map<string | undefined, string>();
  for (const output of outputs) existing.set(await identityOf(output), output);
  existing.delete(undefined);
  if (existing.size === 0) return;
  for (const input of inputs) {
    const output = existing.get(await identityOf(input));
    if (output === undefined) continue;
    const what = output === input ? 'an input' : `the input ${input}`;
    throw new InputError(`Cannot write ${output}: it is ${what}, and would be replaced. Give --out another folder.`);
  }
}
