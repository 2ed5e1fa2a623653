// The state that a node on the canvas shows.
import type { NodeState } from '../../graph-runtime/evaluation/status.ts';
import { prefixOf, type Unfolded } from '../../graph-runtime/groups/unfold.ts';
import type { Failure } from '../../graph-runtime/node-api/errors.ts';
import { useScope } from '../documents/scope.ts';
import { type ShownStatus, useResults } from '../engine/results.ts';
import { type UnwiredState, unwiredStates } from './unwired.ts';

export type ShownState = NodeState | UnwiredState;

const byGraph = new WeakMap<Unfolded, ReadonlyMap<string, UnwiredState>>();
/** Such a failure stays calm between the wire being drawn and the worker's next report. */
const missingWires = new WeakSet<Failure>();

export function shownStateOf(id: string, status: ShownStatus | undefined): ShownState | undefined {
  if (status?.state !== 'failed' && status?.state !== 'blocked') return status?.state;
  const { unfolded, catalog, path } = useScope.getState();
  const states = byGraph.get(unfolded) ?? unwiredStates(unfolded.document, catalog);
  byGraph.set(unfolded, states);
  const state = states.get(prefixOf(path) + [id, ...(status.within ?? [])].join('/'));
  if (!status.failure) return state ? 'after-unwired' : status.state;
  if (state === 'unwired') missingWires.add(status.failure);
  return missingWires.has(status.failure) ? 'unwired' : status.state;
}

export function useShownState(id: string): ShownState | undefined {
  return useResults(({ statuses }) => shownStateOf(id, statuses.get(id)));
}
