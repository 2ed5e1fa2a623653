// Finds the loss that a graph is exported for.
import { suggest } from '../../graph-runtime/document/errors.ts';
import type { Source } from '../../graph-runtime/document/schema.ts';
import { type NodeFacts, upstreamOf } from '../../graph-runtime/evaluation/analysis.ts';
import type { Plan, Step } from '../../graph-runtime/evaluation/plan.ts';
import { own } from '../../graph-runtime/node-api/spec.ts';
import { InputError } from '../../ops/errors.ts';

export interface ChosenLoss {
  /** A solver, or a loss that no solver takes. */
  step: Step;
  loss: Source;
  /** The ids of all that could be exported, the default first. */
  choices: string[];
}

/** The wire that a solver takes its loss from, or the node's own loss. */
export function lossOf({ node, spec }: Pick<NodeFacts, 'node' | 'spec'>): Source | undefined {
  const objective = Object.entries(spec?.inputs ?? {}).find(([, port]) => port.objective);
  if (objective) return own(node.inputs, objective[0]);
  const output = Object.entries(spec?.outputs ?? {}).find(([, port]) => port.type === 'loss');
  return output && { node: node.id, port: output[0] };
}

/** Solvers come before loose losses, Optimizers before other solvers, and the last of a chain before its earlier stages. */
function rankedChoices({ analysis }: Plan): NodeFacts[] {
  const all = [...analysis.values()];
  const read = new Set(all.flatMap(({ node }) => Object.values(node.inputs).map((source) => source.node)));
  const choices = all.filter(
    (facts) => lossOf(facts) && (facts.spec?.role === 'solver' || (facts.deferred && !read.has(facts.node.id))),
  );
  const feeding = (nodes: NodeFacts[]): Set<string> =>
    upstreamOf(
      analysis,
      nodes.flatMap(({ node }) => Object.values(node.inputs).map((source) => source.node)),
    );
  const earlier = feeding(choices);
  const shown = feeding(all.filter(({ spec }) => spec?.role === 'output'));
  const sweeps = all.filter(({ spec }) => spec?.sweeps);
  const isSweepCell = (id: string): boolean => sweeps.some(({ node }) => id.startsWith(`${node.id}/`));
  const rank = ({ node, spec }: NodeFacts): number =>
    8 * Number(spec?.role !== 'solver') +
    4 * Number(earlier.has(node.id)) +
    2 * Number(!shown.has(node.id) && !read.has(node.id)) +
    Number(node.type !== 'optimizer') +
    3 * Number(isSweepCell(node.id));
  return choices.sort((a, b) => rank(a) - rank(b));
}

function noLoss({ analysis }: Plan): InputError {
  const all = [...analysis.values()];
  const unknown = all.find(({ spec }) => !spec);
  if (unknown) return new InputError(`${unknown.node.id}: ${unknown.problems[0].message}`);
  return new InputError(
    all.some((facts) => lossOf(facts))
      ? 'No loss in the graph depends on a Candidate node, so there is nothing to export. Wire one into it.'
      : 'The graph has no loss, so there is nothing to export. Start from a preset with an Optimizer, such as gram.',
  );
}

export function chooseLoss(plan: Plan, wanted?: string): ChosenLoss {
  const choices = rankedChoices(plan).map(({ node }) => node.id);
  if (choices.length === 0) throw noLoss(plan);
  const id = wanted ?? choices[0];
  const facts = plan.analysis.get(id);
  const loss = facts && (choices.includes(id) || facts.deferred) ? lossOf(facts) : undefined;
  if (!loss)
    throw new InputError(
      `"${id}" is neither a solver with a loss nor a loss of the candidate.${suggest(id, choices) || ` The graph has ${choices.join(', ')}.`}`,
    );
  const needed = upstreamOf(plan.analysis, [id]);
  for (const [failed, { message }] of plan.failures)
    if (needed.has(failed)) throw new InputError(`${failed}: ${message}`);
  return { step: plan.steps.get(id) as Step, loss, choices };
}
