// The ports and parameters of a loss that compares a candidate's features with an exemplar's.
import { constant, type Port, type RunContext } from '../../graph-runtime/node-api/define.ts';
import { choice, type ChoiceParam } from '../../graph-runtime/node-api/params.ts';
import { assertSameLayers } from '../../ops/features/pairs.ts';
import type { Scaling } from '../../ops/losses/common.ts';
import type { Features } from '../../ops/values.ts';
import { chosen } from '../features/layer-choice.ts';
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
