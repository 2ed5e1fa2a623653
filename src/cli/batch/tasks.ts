// From folders and grids to the list of a batch's jobs.
import { readdir, stat } from 'node:fs/promises';
import { join, parse } from 'node:path';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { valueTexts } from '../../graph-runtime/groups/sweeps.ts';
import { InputError } from '../../ops/errors.ts';
import { attempt } from '../errors.ts';
import { applySetting, fileParam, splitPair } from '../prepare.ts';
import { isOwnReport } from './own-files.ts';

export const MAX_JOBS = 100_000;

/** Files that lie in folders of photos and are known not to be any. Every other file is tried. */
const NOT_IMAGES = /^\.|^(thumbs\.db|desktop\.ini)$|\.(txt|md|csv|tsv|xmp)$/i;

export interface Task {
  /** By node, and by control or parameter. */
  inputs: [node: string, path: string][];
  settings: [name: string, value: string][];
}

/** JSON files count only for a node that takes models. */
async function filesAt(path: string, takesModels: boolean): Promise<string[]> {
  if (!(await stat(path)).isDirectory()) return [path];
  const entries = (await readdir(path, { withFileTypes: true })).filter(({ name }) => !NOT_IMAGES.test(name));
  const files: string[] = [];
  for (const entry of entries) {
    const file = join(path, entry.name);
    if (entry.isDirectory() || (!takesModels && /\.json$/i.test(entry.name))) continue;
    if (!(await isOwnReport(file))) files.push(file);
  }
  if (files.length === 0) throw new InputError('there are no files in it.');
  return files.sort();
}

function gather<T>(axes: Map<string, T[]>, name: string, values: T[]): void {
  axes.set(name, [...new Set([...(axes.get(name) ?? []), ...values])]);
}

/** Every combination. What is wrong with an option is found here, before any job runs. */
export async function tasksOf(document: GraphDocument, inputs: string[], grids: string[]): Promise<Task[]> {
  const files = new Map<string, string[]>();
  const values = new Map<string, string[]>();
  for (const [node, path] of inputs.map((input) => splitPair('--input', input, 'NODE=FOLDER or NODE=FILE'))) {
    const takesModels = fileParam(document, node).holds === 'model';
    gather(files, node, await attempt(`Cannot use ${path}`, () => filesAt(path, takesModels)));
  }
  for (const [name, text] of grids.map((grid) => splitPair('--grid', grid, 'NAME=VALUE,VALUE,…'))) {
    const words = valueTexts(text, MAX_JOBS);
    if (words.length === 0) throw new InputError(`Give some values for ${name}.`);
    for (const word of words) applySetting(document, `${name}=${word}`);
    gather(values, name, words);
  }
  const count = [...files.values(), ...values.values()].reduce((product, { length }) => product * length, 1);
  if (count > MAX_JOBS) throw new InputError(`That is over ${MAX_JOBS} jobs, which is the most for one batch.`);
  const combinations = (axes: Map<string, string[]>): [string, string][][] =>
    [...axes].reduce<[string, string][][]>(
      (sofar, [name, options]) =>
        sofar.flatMap((pairs) => options.map((option): [string, string][] => [...pairs, [name, option]])),
      [[]],
    );
  return combinations(files).flatMap((chosen) =>
    combinations(values).map((settings) => ({ inputs: chosen, settings })),
  );
}

export function labelsOf({ inputs, settings }: Task): string[] {
  return [
    ...inputs.map(([, path]) => parse(path).name),
    ...settings.map(([name, value]) => `${name.split('.').at(-1)} ${value}`),
  ];
}

/** A readable folder name made from the labels. The id makes it unique. */
export function folderOf(task: Task, id: string): string {
  const words =
    labelsOf(task)
      .join(' ')
      .match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  return [[...words.join('-')].slice(0, 48).join('') || 'job', id].join('-');
}
