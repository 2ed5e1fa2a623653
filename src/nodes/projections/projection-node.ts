// What the nodes of a round's projections share.
import { defineNode, type Port, portOf } from '../../graph-runtime/node-api/define.ts';
import { toggle, type ToggleParam } from '../../graph-runtime/node-api/params.ts';
import type { NodeSpec } from '../../graph-runtime/node-api/spec.ts';
import type { Projection, StatisticName } from '../../ops/parametric/round.ts';
import { partType } from '../wire-types/part/index.ts';

export interface ProjectionPart {
  kind: 'projection';
  projection: Projection;
  on: boolean;
}

export function projection(): Port<ProjectionPart> {
  return { ...(portOf(partType, 'Projection') as Port<never>), kinds: ['projection'] };
}

export function switchedOn(): ToggleParam {
  return toggle({ label: 'On', help: 'Off, the round goes without it.', default: true, main: true });
}

/** A projection with no setting but its switch. */
export function defineProjection(
  name: StatisticName | 'pixel-histogram',
  description: Pick<NodeSpec, 'title' | 'summary' | 'help' | 'formula' | 'source' | 'departures'>,
): ReturnType<typeof defineNode> {
  return defineNode({
    id: `impose-${name}`,
    version: 1,
    ...description,
    inputs: {},
    params: { on: switchedOn() },
    outputs: { projection: projection() },
    run: (_, { on }) => ({ projection: { kind: 'projection' as const, projection: { name }, on } }),
  });
}
