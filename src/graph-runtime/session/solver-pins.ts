// Which solver results a document pins: each solver's last finished one, until it finishes another or is deleted.
import { hashIn, type Pin } from '../cache/pins.ts';
import type { Plan, Step } from '../evaluation/plan.ts';
import type { NodeState } from '../evaluation/status.ts';

/** The pins after a solver has started, or has a result. */
export function withSolverState(pins: Pin[], { node, definition, key, checkpointKey }: Step, state: NodeState): Pin[] {
  const old = pins.find((pin) => pin.node === node.id);
  const pin = {
    node: node.id,
    title: node.title || definition.title,
    result: state === 'running' ? old?.result : key,
    unfinished: state === 'running' ? [key, hashIn(checkpointKey)] : old?.result === key ? old.unfinished : [],
  };
  return old ? pins.map((other) => (other === old ? pin : other)) : [...pins, pin];
}

/** A solver that is bypassed, or lies in a group that is, keeps its pin. */
export function withoutDeletedSolvers(pins: Pin[], { analysis }: Plan, bypassed: ReadonlySet<string>): Pin[] {
  return pins.filter(({ node }) => analysis.has(node) || bypassed.has(node.split('/')[0]));
}
