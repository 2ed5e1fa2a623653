import { ClassicPreset, type GetSchemes, NodeEditor } from 'rete';
import { Dataflow } from 'rete-engine';
import type { GraphNode } from '../document/schema.ts';

type Wire = ClassicPreset.Connection<ClassicPreset.Node, ClassicPreset.Node>;
type Scheme = GetSchemes<ClassicPreset.Node, Wire>;

/** Rete's editor searches all nodes for each one added, and all wires for each node pulled. This one knows the wires. */
class Wires extends NodeEditor<Scheme> {
  asked: Wire[] = [];

  override getConnections(): Wire[] {
    return this.asked;
  }
}

/**
 * A lazy pull through rete's Dataflow, built afresh for each run. `resolve` is called at most once per node, and what
 * feeds that node is touched only if it calls `inputs`, which gives the source node's outcome for each wired input.
 */
export function lazyPull<Outcome>(
  nodes: GraphNode[],
  resolve: (id: string, inputs: () => Promise<Map<string, Outcome>>) => Promise<Outcome>,
): (id: string) => Promise<Outcome> {
  const wires = new Wires();
  const dataflow = new Dataflow(wires);
  for (const { id, inputs } of nodes) {
    const connections = Object.entries(inputs).map(([port, source]) => ({
      id: `${id}.${port}`,
      source: source.node,
      sourceOutput: 'outcome',
      target: id,
      targetInput: port,
    }));
    let pulled: Promise<{ outcome: Outcome }> | undefined;
    dataflow.add(Object.assign(new ClassicPreset.Node(id), { id }), {
      inputs: () => Object.keys(inputs),
      outputs: () => ['outcome'],
      data(fetchInputs) {
        const pullInputs = async (): Promise<Map<string, Outcome>> => {
          wires.asked = connections;
          const fetched = (await fetchInputs()) as Record<string, [Outcome]>;
          return new Map(Object.entries(fetched).map(([port, [outcome]]) => [port, outcome]));
        };
        // Starting from a fresh stack keeps a long chain from overflowing it.
        return (pulled ??= Promise.resolve().then(async () => ({ outcome: await resolve(id, pullInputs) })));
      },
    });
  }
  return async (id) => (await dataflow.fetch<{ outcome: Outcome }>(id)).outcome;
}
