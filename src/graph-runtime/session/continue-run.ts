import { setParam } from '../document/edit.ts';
import { recordChange } from '../document/history.ts';
import type { GraphDocument } from '../document/schema.ts';
import { makePlan } from '../evaluation/plan.ts';
import { editAt, withOwnGroups } from '../groups/inside.ts';
import { unfold } from '../groups/unfold.ts';
import type { Registry } from '../node-api/define.ts';
import type { Host } from '../node-api/host.ts';
import type { ParamValue } from '../node-api/params.ts';

/** How far a solver got, and on which document. */
export interface SolverPosition {
  document: GraphDocument;
  checkpointKey: string;
  step: number;
}

/** A finished run that is continued gets this share of its steps more. */
const EXTENSION = 0.5;

/** `id` is that of an unfolded node. Other uses of the groups around it stay as they are. */
function setUnfoldedParam(document: GraphDocument, id: string, param: string, value: ParamValue): GraphDocument {
  const path = id.split('/');
  const node = path.pop() ?? id;
  return editAt(withOwnGroups(document, path), path, (graph) => setParam(graph, node, param, value));
}

/**
 * `now`, changed so that the solver `id` goes on from where it got to. There is no such document unless all that has
 * changed since is what a history can record.
 */
export async function continueRun(
  id: string,
  { step, ...position }: SolverPosition,
  now: GraphDocument,
  registry: Registry,
  host: Host,
): Promise<GraphDocument | undefined> {
  const histories = recordChange(
    unfold(position.document, registry).document,
    unfold(now, registry).document,
    step,
    registry,
  );
  const document = histories.reduce((next, { node, param, value }) => setUnfoldedParam(next, node, param, value), now);
  const solver = (await makePlan(document, registry, host)).steps.get(id);
  if (!solver?.earlier.some(({ key, until }) => key === position.checkpointKey && until === step)) return undefined;
  const { lengthParam } = solver.definition;
  if (!lengthParam || Number(solver.params[lengthParam]) > step) return document;
  return setUnfoldedParam(document, id, lengthParam, Math.ceil(step * (1 + EXTENSION)));
}
