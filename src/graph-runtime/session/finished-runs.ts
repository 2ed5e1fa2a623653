// The results of an evaluation that count as runs, and how each was made.
import type { GraphDocument } from '../document/schema.ts';
import { upstreamOf } from '../evaluation/analysis.ts';
import type { Plan, Step } from '../evaluation/plan.ts';
import type { NodeStatus } from '../evaluation/status.ts';
import type { Curves } from '../node-api/define.ts';
import { own } from '../node-api/spec.ts';
import { firstPort } from './preview-sender.ts';

/** The id that presets give their main output. */
const MAIN = 'result';

export interface SolverCurves extends Curves {
  /** Equal for two solvers that minimize the same function, whose values can therefore be compared. */
  lossKey: string;
  /** Equal for two solvers whose inputs are all equal, their start included. */
  inputsKey: string;
}

export interface FinishedRun {
  /** Equal for equal pictures. An output's own parameters, such as its file format, stay out. */
  id: string;
  /** The node in the unfolded graph, its key and its output. */
  node: string;
  key: string;
  port: string;
  /** The node's title, unless it is the graph's main result. */
  output?: string;
  /** The time that it and all nodes before it took, when they were computed. */
  ms: number;
  /** The step of the checkpoint that a solver went on from. `ms` then lacks the steps before. */
  resumedAt?: number;
  /** That of its solvers, or else of its slowest node. */
  backend: string;
  networks: string[];
  /** A solver behind it ran in this evaluation. */
  solved: boolean;
  /** Of its last solver. */
  curves?: SolverCurves;
}

/** `document` is the graph as it was when the run started. */
export type SessionRun = FinishedRun & { document: GraphDocument };

const isSolver = ({ definition }: Step): boolean => definition.role === 'solver';

export function stepsBehind({ steps, analysis }: Plan, id: string): Step[] {
  const upstream = upstreamOf(analysis, [id]);
  return [...steps.values()].filter(({ node }) => upstream.has(node.id));
}

/** The main output first. Then, for each solver that feeds none of those so far, an output that it feeds, or itself. */
export function resultSteps(plan: Plan): Step[] {
  const all = [...plan.steps.values()];
  const outputs = all.filter(({ definition }) => definition.role === 'output');
  const pictures = outputs.filter((step) => step.definition.outputs[firstPort(step)].type === 'image');
  const main = plan.steps.get(MAIN) ?? pictures.at(0) ?? outputs.at(0);
  const results = main && !main.deferred ? [main] : [];
  const covered = upstreamOf(
    plan.analysis,
    results.map(({ node }) => node.id),
  );
  for (const solver of all.filter(isSolver).reverse()) {
    if (covered.has(solver.node.id)) continue;
    const result = pictures.find(({ node }) => upstreamOf(plan.analysis, [node.id]).has(solver.node.id)) ?? solver;
    results.push(result);
    for (const id of upstreamOf(plan.analysis, [result.node.id])) covered.add(id);
  }
  return results;
}

function sourceKeys({ steps }: Plan, { node }: Step, inputs: string[]): string {
  return inputs
    .toSorted()
    .map((name) => `${steps.get(node.inputs[name].node)?.key}-${node.inputs[name].port}`)
    .join('-');
}

export function runId(plan: Plan, step: Step): string {
  return step.definition.role === 'output'
    ? sourceKeys(plan, step, Object.keys(step.node.inputs))
    : `${step.key}-${firstPort(step)}`;
}

/** A solver with no loss wired to it has its loss built in, so all its parameters may bear on it. */
function lossKeyOf(plan: Plan, solver: Step): string {
  const objectives = Object.keys(solver.node.inputs).filter((name) => own(solver.definition.inputs, name)?.objective);
  if (objectives.length > 0) return sourceKeys(plan, solver, objectives);
  const { params, lengthParam, id } = solver.definition;
  const settings = Object.entries(solver.params).filter(([name]) => {
    const spec = own(params, name);
    return name !== lengthParam && !(spec?.kind === 'number' && spec.seed);
  });
  return JSON.stringify([id, settings, sourceKeys(plan, solver, Object.keys(solver.node.inputs))]);
}

/** Undefined unless the step has a result. `resumed` has, by node, the step that a solver started from. */
export function finishedRun(
  plan: Plan,
  step: Step,
  statuses: ReadonlyMap<string, NodeStatus>,
  resumed: ReadonlyMap<string, number>,
): FinishedRun | undefined {
  // Nodes with equal recipes were computed once.
  const done = new Map<string, NodeStatus & { step: Step }>();
  const behind = stepsBehind(plan, step.node.id);
  for (const other of behind) {
    const status = statuses.get(other.node.id);
    const finished = status?.state === 'computed' || status?.state === 'cached';
    if (finished && !done.has(other.key)) done.set(other.key, { ...status, step: other });
  }
  if (!done.has(step.key)) return undefined;
  const all = [...done.values()];
  const solvers = all.filter((status) => isSolver(status.step));
  const slowest = all.reduce((a, b) => ((b.ms ?? 0) > (a.ms ?? 0) ? b : a));
  const last = solvers.findLast(({ report }) => report?.curve.length);
  const networks = behind.flatMap(({ definition, params }) => definition.describe?.(params) ?? []);
  return {
    id: runId(plan, step),
    node: step.node.id,
    key: step.key,
    port: firstPort(step),
    output: step === resultSteps(plan)[0] ? undefined : step.node.title || step.node.id,
    ms: all.reduce((sum, { ms = 0 }) => sum + ms, 0),
    resumedAt: solvers.map((solver) => resumed.get(solver.step.node.id)).find(Boolean),
    backend: [...new Set((solvers.length > 0 ? solvers : [slowest]).map(({ backend }) => backend))].join(' and '),
    networks: [...new Set(networks)],
    solved: solvers.some(({ state }) => state === 'computed'),
    curves: last?.report && {
      curve: last.report.curve,
      terms: last.report.terms,
      lossKey: lossKeyOf(plan, last.step),
      inputsKey: sourceKeys(plan, last.step, Object.keys(last.step.node.inputs)),
    },
  };
}
