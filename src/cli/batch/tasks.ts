// From folders and grids to the list of a batch's jobs.
import { basename, parse } from 'node:path';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { valueTexts } from '../../graph-runtime/groups/sweeps.ts';
import { InputError } from '../../ops/errors.ts';
import { attempt } from '../errors.ts';
import { applySetting, fileParam, splitPair, typeOfNode } from '../prepare.ts';
import { type BatchSource, sourcesAt, type Takes } from './sources.ts';

export const MAX_JOBS = 100_000;

export interface Task {
  /** By node, and by control or parameter. */
  inputs: [node: string, source: BatchSource][];
  settings: [name: string, value: string][];
}

function gather<T>(axes: Map<string, T[]>, name: string, values: T[]): void {
  const all = [...(axes.get(name) ?? []), ...values];
  axes.set(name, [...new Map(all.map((value) => [JSON.stringify(value), value])).values()]);
}

function whatItTakes(document: GraphDocument, node: string): Takes {
  const type = typeOfNode(document, node);
  if (type === 'material') return 'sets';
  return fileParam(document, node).holds === 'model' ? 'models' : type === 'image' ? 'photos' : 'files';
}

/** What each node is given in turn. */
export async function sourcesOf(
  document: GraphDocument,
  inputs: string[],
  out: string,
): Promise<Map<string, BatchSource[]>> {
  const sources = new Map<string, BatchSource[]>();
  for (const [node, path] of inputs.map((input) => splitPair('--input', input, 'NODE=FOLDER or NODE=FILE'))) {
    const takes = whatItTakes(document, node);
    gather(sources, node, await attempt(`Cannot use ${path}`, () => sourcesAt(path, takes, out)));
  }
  return sources;
}

/** Every combination. What is wrong with an option is found here, before any job runs. */
export function tasksOf(document: GraphDocument, files: Map<string, BatchSource[]>, grids: string[]): Task[] {
  const values = new Map<string, string[]>();
  for (const [name, text] of grids.map((grid) => splitPair('--grid', grid, 'NAME=VALUE,VALUE,…'))) {
    const words = valueTexts(text, MAX_JOBS);
    if (words.length === 0) throw new InputError(`Give some values for ${name}.`);
    for (const word of words) applySetting(document, `${name}=${word}`);
    gather(values, name, words);
  }
  const count = [...files.values(), ...values.values()].reduce((product, { length }) => product * length, 1);
  if (count > MAX_JOBS) throw new InputError(`That is over ${MAX_JOBS} jobs, which is the most for one batch.`);
  const combinations = <T>(axes: Map<string, T[]>): [string, T][][] =>
    [...axes].reduce<[string, T][][]>(
      (sofar, [name, options]) =>
        sofar.flatMap((pairs) => options.map((option): [string, T][] => [...pairs, [name, option]])),
      [[]],
    );
  return combinations(files).flatMap((chosen) =>
    combinations(values).map((settings) => ({ inputs: chosen, settings })),
  );
}

export function labelsOf({ inputs, settings }: Task): string[] {
  return [
    ...inputs.map(([, { path, set }]) => (set ? basename(path).replace(/\.zip$/i, '') : parse(path).name)),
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
