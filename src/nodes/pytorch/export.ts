// Exports a graph's loss as a PyTorch script. It is loaded on demand, with all the Python of `library/`.
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { upstreamOf } from '../../graph-runtime/evaluation/analysis.ts';
import type { Environment } from '../../graph-runtime/evaluation/executor.ts';
import { makePlan, type Plan, type Step } from '../../graph-runtime/evaluation/plan.ts';
import type { Observer } from '../../graph-runtime/evaluation/status.ts';
import type { Registry } from '../../graph-runtime/node-api/define.ts';
import { bindingsOf } from './bindings.ts';
import { chooseLoss } from './choose-loss.ts';
import { Draft, type Foresight } from './draft.ts';
import { nodeLabel } from './node-comment.ts';
import { commandOf, SCRIPT_NAME, scriptOf } from './script.ts';
import { writeStages } from './stages.ts';
import { type Lender, npyFile, solvingLender, valueReader } from './stored-values.ts';

export interface PytorchOptions {
  /** The id of the solver whose loss is wanted, or of a loss. By default it is the first Optimizer that feeds no other. */
  solver?: string;
  /** Gives the results of nodes without a form. By default they are computed in the environment, solvers included. */
  lend?: Lender;
  signal?: AbortSignal;
  observer?: Observer;
}

export interface PytorchExport {
  code: string;
  /** The script, and then the arrays that go beside it. */
  files: { name: string; bytes: Uint8Array }[];
  /** An example of running the script. */
  command: string;
  /** Where the script departs from Texloom. */
  departures: string[];
  /** The weight files that it reads. */
  weights: string[];
  solver: string;
  /** All that `solver` could be, the default first. */
  solvers: string[];
}

/** The nodes that change a solver's picture on its way to an output. */
function finishingNodes({ steps, analysis }: Plan, solver: Step): Step[] {
  const outputs = [...steps.values()].filter(({ definition }) => definition.role === 'output');
  const shown = upstreamOf(
    analysis,
    outputs.map(({ node }) => node.id),
  );
  return [...steps.values()].filter(
    ({ node, definition }) =>
      shown.has(node.id) &&
      definition.role !== 'output' &&
      !definition.sweeps &&
      Object.values(definition.outputs)[0]?.type === 'image' &&
      Object.values(node.inputs).some((source) => source.node === solver.node.id && source.port === 'image'),
  );
}

/** The exemplar is the Image node of that id, or else the first that a loss compares the candidate with. */
function foresightOf(draft: Draft): Foresight {
  const { steps, analysis } = draft.inputs.plan;
  const compared = upstreamOf(
    analysis,
    [...steps.values()].flatMap(({ node, deferred }) =>
      deferred && Object.hasOwn(node.inputs, 'exemplar') ? node.inputs.exemplar.node : [],
    ),
  );
  const rank = (id: string): number => (id === 'exemplar' ? 0 : compared.has(id) ? 1 : 2);
  const photos = [...draft.pictures.values()].filter(({ reading }) => reading).map(({ node }) => node);
  return {
    defined: draft.library.names,
    photos: photos.sort((a, b) => rank(a) - rank(b)),
  };
}

export async function exportPytorch(
  document: GraphDocument,
  registry: Registry,
  environment: Environment,
  options: PytorchOptions = {},
): Promise<PytorchExport> {
  const { host } = environment;
  const plan = await makePlan(document, registry, host);
  const { step, loss, choices } = chooseLoss(plan, options.solver);
  const bindings = bindingsOf(document, registry, plan, step);
  const lend = options.lend ?? solvingLender(plan, environment, options.signal, options.observer);
  const inputs = { plan, host, bindings, read: valueReader(lend) };
  // A first draft shows which names the forms define and which photos are in use.
  const first = new Draft(inputs);
  await writeStages(first, step, loss);
  const draft = new Draft(inputs, foresightOf(first));
  const stages = await writeStages(draft, step, loss);
  const finishing = finishingNodes(plan, step).map(nodeLabel);
  if (finishing.length > 0)
    draft.departures.add(
      `The script writes the solver's picture. What follows it in the graph is left out: ${finishing.join(', ')}.`,
    );
  const code = scriptOf(document, draft, stages);
  const arrays = [...draft.files].map(([name, array]) => ({ name, bytes: npyFile(array) }));
  return {
    code,
    files: [{ name: SCRIPT_NAME, bytes: new TextEncoder().encode(code) }, ...arrays],
    command: commandOf(draft, stages),
    departures: [...draft.departures],
    weights: [...draft.models].map((model) => `${model}.safetensors`),
    solver: step.node.id,
    solvers: [...new Set([...choices, step.node.id])],
  };
}
