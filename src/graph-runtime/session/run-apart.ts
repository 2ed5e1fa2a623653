import { evaluate } from '../evaluation/evaluate.ts';
import type { Environment } from '../evaluation/executor.ts';
import type { Plan, Step } from '../evaluation/plan.ts';
import type { NodeDefinition } from '../node-api/define.ts';

/** Takes the place of a node's `run`. */
export type Substitute<T> = (step: Step, ...call: Required<Parameters<Required<NodeDefinition>['run']>>) => Promise<T>;

/**
 * Calls `substitute` as the node `id` would be called: with its inputs, on its backend and in a tensor scope. The node's
 * cached result is neither read nor replaced, and no other solver is started. Undefined if the signal aborts.
 */
export async function runApart<T>(
  plan: Plan,
  id: string,
  environment: Environment,
  signal: AbortSignal,
  substitute: Substitute<T>,
): Promise<T | undefined> {
  const step = plan.steps.get(id);
  const facts = plan.analysis.get(id);
  if (!step || !facts) throw new Error(plan.failures.get(id)?.message ?? 'A node before it has an error.');
  let made: { value: T } | undefined;
  const run: NodeDefinition['run'] = async (inputs, params, context, task) => {
    // A trial, which times a backend, has no estimate and runs the node itself.
    if (!task?.estimate) return (await step.definition.run?.(inputs, params, context, task)) ?? {};
    made = { value: await substitute(step, inputs, params, context, task) };
    throw new Error('It has no outputs.');
  };
  const node = { ...step.node, id: `${id} apart` };
  const copy = { ...step, node, key: `apart-${step.key}`, definition: { ...step.definition, run } };
  const statuses = await evaluate(
    {
      ...plan,
      analysis: new Map(plan.analysis).set(node.id, { ...facts, node }),
      steps: new Map(plan.steps).set(node.id, copy),
    },
    environment,
    { targets: [node.id], signal, solve: (other) => other === copy || other.definition.role !== 'solver' },
  );
  if (made || signal.aborted) return made?.value;
  const failure = [...statuses.values()].find((status) => status.failure)?.failure;
  throw new Error(failure?.message ?? 'A solver before it has to be run first.');
}
