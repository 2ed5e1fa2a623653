// Which weights a job needs, and whether a runner has them.
import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { upstreamOf } from '../../graph-runtime/evaluation/analysis.ts';
import { makePlan } from '../../graph-runtime/evaluation/plan.ts';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import type { Host } from '../../graph-runtime/node-api/host.ts';
import { registry } from '../../nodes/catalog/registry.ts';
import { isPretrained, PRETRAINED } from '../../ops/networks/pretrained.ts';
import { outputsOf } from '../output-names.ts';
import { fileHost } from '../file-host.ts';
import { defaultWeightsFolder } from '../folder-store.ts';
import type { Runner, WeightHashes, WeightsAnswer } from './protocol.ts';

/** The models whose weights enter the keys of a document's outputs, through groups and sweeps too. */
export async function modelsOf(document: GraphDocument): Promise<string[]> {
  const host = fileHost(new Map());
  const plan = await makePlan(document, registry, host, 0);
  const models = new Set<string>();
  const recorder: Host = { ...host, describeWeights: (model) => Promise.resolve(void models.add(model)) };
  for (const id of upstreamOf(plan.analysis, outputsOf(document))) {
    const step = plan.steps.get(id);
    await step?.definition.fingerprint?.(step.params, recorder);
  }
  return [...models];
}

/** Changes whenever one of the files does. */
async function stampOf(paths: string[]): Promise<string> {
  const infos = await Promise.all(paths.map((path) => stat(path).catch(() => undefined)));
  return JSON.stringify(infos.map((info) => info && [info.ino, info.size, info.mtimeMs, info.ctimeMs]));
}

/** A file is hashed again only after it has changed. */
export function weightHasher(folder = defaultWeightsFolder()): Runner['weightsOf'] {
  const known = new Map<string, { stamp: string; answer: Promise<WeightsAnswer> }>();
  const read = (model: string): Promise<WeightsAnswer> =>
    fileHost(new Map(), folder)
      .describeWeights(model)
      .then(
        (weights) => ({ hash: weights?.hash ?? null }),
        (error: unknown) => ({ error: messageOf(error) }),
      );
  return async (model) => {
    if (!isPretrained(model)) return { hash: null };
    const stamp = await stampOf(PRETRAINED[model].files.map((name) => join(folder, name)));
    const earlier = known.get(model);
    const answer = earlier?.stamp === stamp ? earlier.answer : read(model);
    known.set(model, { stamp, answer });
    return answer;
  };
}

export async function weightsMismatch(
  wanted: WeightHashes,
  weightsOf: Runner['weightsOf'],
): Promise<{ error: string } | undefined> {
  const short = (hash: string | null): string => hash?.slice(0, 10) ?? 'none';
  for (const [model, hash] of Object.entries(wanted)) {
    const answer = await weightsOf(model);
    if ('error' in answer) return answer;
    if (answer.hash !== hash)
      return {
        error: `Its worker has other ${model} weights (${short(answer.hash)}) than the batch began with (${short(hash)}). Give every worker the same weights, and run the batch again.`,
      };
  }
  return undefined;
}
