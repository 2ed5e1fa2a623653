// The parameter that picks some layers of a Features value.
import type { RunContext } from '../../graph-runtime/node-api/define.ts';
import { names, type NamesParam } from '../../graph-runtime/node-api/params.ts';
import type { PytorchWriter } from '../../graph-runtime/node-api/pytorch.ts';
import { chooseLayers } from '../../ops/features/layers.ts';
import { counterpart, layerNames } from '../../ops/networks/layers.ts';
import { type Features, MODELS, type NetworkModel } from '../../ops/values.ts';

export function layers(from: string): NamesParam {
  return names({
    label: 'Layers',
    help: 'The layers to use; with none chosen, all. Several nodes can so share one pass through a network.',
    from,
  });
}

export function chosen(all: Features, wanted: readonly string[], context: Pick<RunContext, 'note'>): Features {
  return chooseLayers(all, wanted, (text) => context.note(text));
}

/** `chosen` in PyTorch. `features` is the expression of the node's input `input`. */
export function chosenInPytorch<Input extends string>(
  features: string,
  input: Input,
  wanted: readonly string[],
  py: PytorchWriter<unknown, Input>,
): string {
  const model = py.upstream(input, 'network')?.model as NetworkModel | undefined;
  const own = (base: string): string =>
    model && MODELS.flatMap(layerNames).includes(base) ? counterpart(base, model) : base;
  const names = wanted.map((name) => name.replace(/^[^@]*/, own));
  return names.length > 0 ? py.call('choose_layers', [features, py.literal(names)]) : features;
}
