// Which parameters of which nodes follow the script's --size and --seed.
import { setParam } from '../../graph-runtime/document/edit.ts';
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { upstreamOf } from '../../graph-runtime/evaluation/analysis.ts';
import type { Plan, Step } from '../../graph-runtime/evaluation/plan.ts';
import { unfold } from '../../graph-runtime/groups/unfold.ts';
import type { Registry } from '../../graph-runtime/node-api/define.ts';
import { own } from '../../graph-runtime/node-api/spec.ts';

export type Variable = 'width' | 'height' | 'seed';

export interface Bindings {
  /** The values at export. There is no size if no node gives the start one. */
  defaults: { width?: number; height?: number; seed: number };
  /** The variables that a node's parameters of the same names follow. */
  of(id: string): Variable[];
}

/** A value that no parameter has, by which a control is traced into groups. */
const TRACER = -1;

export function makesSize({ definition: { params } }: Step): boolean {
  return [own(params, 'width'), own(params, 'height')].every((param) => param?.kind === 'number' && param.resultSide);
}

/** The ids of the plain nodes that a control sets. */
function controlled(document: GraphDocument, name: string, registry: Registry): Set<string> {
  const targets = document.controls.find((control) => control.name === name)?.targets ?? [];
  const traced = targets.reduce((next, { node, param }) => setParam(next, node, param, TRACER), document);
  const params = name === 'size' ? ['width', 'height'] : [name];
  const { nodes } = unfold(traced, registry).document;
  return new Set(nodes.filter((node) => params.every((param) => node.params[param] === TRACER)).map(({ id }) => id));
}

/**
 * They are those of the controls `size` and `seed`. Where the start does not depend on such a control, they are those of
 * the node nearest to it that has a size or a seed.
 */
export function bindingsOf(document: GraphDocument, registry: Registry, plan: Plan, solver: Step): Bindings {
  const behind = (id: string | undefined): Step[] =>
    [...upstreamOf(plan.analysis, id === undefined ? [] : [id])].flatMap((other) => plan.steps.get(other) ?? []);
  const all = behind(solver.node.id);
  const start = behind(own(solver.node.inputs, solver.definition.startPort ?? '')?.node);
  const follow = (control: string, variables: Variable[], has: (step: Step) => boolean): Step[] => {
    const ids = controlled(document, control, registry);
    const first = start.find(({ node }) => ids.has(node.id));
    if (!first) return start.filter(has).slice(0, 1);
    const agrees = ({ params }: Step): boolean => variables.every((name) => params[name] === first.params[name]);
    return all.filter((step) => ids.has(step.node.id) && agrees(step));
  };
  const sized = follow('size', ['width', 'height'], makesSize);
  const seeded = follow('seed', ['seed'], ({ params }) => typeof params.seed === 'number');
  const { width, height } = (sized.at(0)?.params ?? {}) as Partial<Record<Variable, number>>;
  const has = (steps: Step[], id: string): boolean => steps.some(({ node }) => node.id === id);
  return {
    defaults: { width, height, seed: Number(seeded.at(0)?.params.seed ?? 1) },
    of: (id) => [
      ...(has(sized, id) ? (['width', 'height'] as const) : []),
      ...(has(seeded, id) ? (['seed'] as const) : []),
    ],
  };
}
