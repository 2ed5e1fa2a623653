import { setParam } from '../document/edit.ts';
import { recordChange } from '../document/history.ts';
import type { GraphDocument } from '../document/schema.ts';
import { makePlan } from '../evaluation/plan.ts';
import type { Registry } from '../node-api/define.ts';
import type { Host } from '../node-api/host.ts';

/** How far a solver got, and on which document. */
export interface Reached {
  document: GraphDocument;
  checkpointKey: string;
  step: number;
}

/** A finished run that is carried on gets this share of its steps more. */
const EXTENSION = 0.5;

/**
 * `now`, changed so that the solver `id` goes on from where it got to. There is no such document unless all that has
 * changed since is what a history can record.
 */
export async function carryOn(
  id: string,
  reached: Reached,
  now: GraphDocument,
  registry: Registry,
  host: Host,
): Promise<GraphDocument | undefined> {
  const document = recordChange(reached.document, now, reached.step, registry);
  const solver = (await makePlan(document, registry, host)).steps.get(id);
  if (!solver?.earlier.some(({ key, until }) => key === reached.checkpointKey && until === reached.step))
    return undefined;
  const { lengthParam } = solver.definition;
  if (!lengthParam || Number(solver.params[lengthParam]) > reached.step) return document;
  return setParam(document, id, lengthParam, Math.ceil(reached.step * (1 + EXTENSION)));
}
