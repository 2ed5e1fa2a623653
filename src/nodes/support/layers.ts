// What the nodes that read features share: a choice of layers, and for losses an exemplar to compare with.
import type { Port, RunContext } from '../../graph-runtime/define.ts';
import { names, type NamesParam } from '../../graph-runtime/params.ts';
import { chooseLayers } from '../../ops/features/layers.ts';
import { requireSameLayers } from '../../ops/features/pairs.ts';
import type { Features } from '../../ops/values.ts';
import { constant, features } from './ports.ts';

type Pair<T> = { exemplar: T; candidate: T };

export function layers(from: string): NamesParam {
  return names({
    label: 'Layers',
    help: 'The layers to use; with none chosen, all. Several nodes can so share one pass through a network.',
    from,
  });
}

export function comparison(): Pair<Port<Features>> {
  return { exemplar: constant(features('Exemplar')), candidate: features('Candidate') };
}

export function chosen(all: Features, wanted: readonly string[], context: Pick<RunContext, 'note'>): Features {
  return chooseLayers(all, wanted, (text) => context.note(text));
}

export function chosenPair(
  inputs: Pair<Features>,
  wanted: readonly string[],
  context: Pick<RunContext, 'note'>,
): Pair<Features> {
  const [exemplar, candidate] = [inputs.exemplar, inputs.candidate].map((all) => chosen(all, wanted, context));
  requireSameLayers(candidate, exemplar);
  return { exemplar, candidate };
}
