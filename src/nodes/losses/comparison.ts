// The ports and parameters of a loss that compares a candidate's features with an exemplar's.
import { constant, type Port, type RunContext } from '../../graph-runtime/node-api/define.ts';
import { choice, type ChoiceParam, type ParamValue } from '../../graph-runtime/node-api/params.ts';
import type { PytorchWriter } from '../../graph-runtime/node-api/pytorch.ts';
import { assertSameLayers } from '../../ops/features/pairs.ts';
import type { Scaling } from '../../ops/losses/common.ts';
import type { Features } from '../../ops/values.ts';
import { chosen, chosenInPytorch } from '../features/layer-choice.ts';
import { features } from '../wire-types/features.ts';

type Pair<T> = { exemplar: T; candidate: T };

export function comparison(): Pair<Port<Features>> {
  return { exemplar: constant(features('Exemplar')), candidate: features('Candidate') };
}

export function chosenPair(
  inputs: Pair<Features>,
  wanted: readonly string[],
  context: Pick<RunContext, 'note'>,
): Pair<Features> {
  const [exemplar, candidate] = [inputs.exemplar, inputs.candidate].map((all) => chosen(all, wanted, context));
  assertSameLayers(candidate, exemplar);
  return { exemplar, candidate };
}

export function scaling(relative: string): ChoiceParam<Scaling> {
  return choice({
    label: 'Scaling',
    help: `Relative ${relative}, so that weights mean what they look like. Paper gives the published formula.`,
    options: { relative: 'Relative', paper: 'Paper' },
    default: 'relative',
  });
}

/**
 * The PyTorch form of a comparison. `source` ends with a class, which is built once from the exemplar's chosen layers
 * and the other parameters, and called with the candidate's and with `more`.
 */
export function comparisonInPytorch(
  source: string,
  { exemplar, candidate }: Pair<string>,
  { layers, ...params }: { layers: readonly string[] } & Record<string, ParamValue>,
  py: PytorchWriter<unknown, 'exemplar' | 'candidate'>,
  ...more: string[]
): string {
  const module = py.once(py.call(py.define(source), [chosenInPytorch(exemplar, 'exemplar', layers, py)], params));
  return py.call(module, [chosenInPytorch(candidate, 'candidate', layers, py), ...more]);
}
