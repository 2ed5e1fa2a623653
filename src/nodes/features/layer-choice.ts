// The parameter that picks some layers of a Features value.
import type { RunContext } from '../../graph-runtime/node-api/define.ts';
import { names, type NamesParam } from '../../graph-runtime/node-api/params.ts';
import { chooseLayers } from '../../ops/features/layers.ts';
import type { Features } from '../../ops/values.ts';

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
