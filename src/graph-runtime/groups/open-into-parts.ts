// Replaces a closed node with the graph that it stands for.
import { freeName } from '../document/edit.ts';
import type { Graph, GraphNode, Source } from '../document/schema.ts';
import { accepts, expectation, type ParamValue } from '../node-api/params.ts';
import { type Catalog, inputsOf, type NodeSpec, own, paramSpec, paramValues } from '../node-api/spec.ts';
import type { Opener, Opening } from './opening.ts';

type Target = Graph['controls'][number]['targets'][number];

/** A card's width, in pixels. */
const CARD = 170;

/** The parameters of the opened nodes that take over one of the closed node's. */
function heirsOf({ nodes }: Opening, param: string): Target[] {
  return nodes.flatMap(({ id, from = {} }) =>
    Object.keys(from).flatMap((name) => (from[name] === param ? { node: id, param: name } : [])),
  );
}

/** The parameters of a node that sweeps name as `node.param`. */
function sweptParams(graph: Graph, id: string, catalog: Catalog): { sweep: GraphNode; axis: string; param: string }[] {
  return graph.nodes.flatMap((sweep) =>
    (catalog.get(sweep.type)?.sweeps?.axes ?? []).flatMap(([axis]) => {
      const setting = sweep.params[axis];
      const named = typeof setting === 'string' && setting.trim().startsWith(`${id}.`);
      return named ? { sweep, axis, param: setting.trim().slice(id.length + 1) } : [];
    }),
  );
}

/** What would be lost by opening, if anything. */
function lossOf(
  graph: Graph,
  closed: GraphNode,
  spec: NodeSpec,
  opening: Opening,
  catalog: Catalog,
): string | undefined {
  const labelOf = (param: string): string => paramSpec(spec, param)?.label ?? param;
  for (const { label, targets } of graph.controls) {
    const lost = targets.find(({ node, param }) => node === closed.id && heirsOf(opening, param).length === 0);
    if (lost)
      return `The control "${label}" sets ${labelOf(lost.param)}, which no single setting of the parts stands for. Remove that control first.`;
  }
  const swept = sweptParams(graph, closed.id, catalog).find(({ param }) => heirsOf(opening, param).length !== 1);
  if (swept) return `A sweep varies ${labelOf(swept.param)}, which no single setting of the parts stands for.`;
  const taken = opening.nodes.flatMap(({ inputs = {} }) => Object.values(inputs));
  const input = Object.keys(closed.inputs).find((name) => !taken.includes(name));
  if (input !== undefined)
    return `The parts have no input for "${own(inputsOf(spec, closed), input)?.label ?? input}". Remove that wire first.`;
  const main = catalog.get(opening.nodes.find(({ id }) => id === opening.main)?.type ?? '');
  const output = graph.nodes
    .flatMap(({ inputs }) => Object.values(inputs))
    .find(
      ({ node, port }) => node === closed.id && !own(opening.outputs ?? {}, port) && !own(main?.outputs ?? {}, port),
    );
  return (
    output &&
    `The parts have no output for "${own(spec.outputs, output.port)?.label ?? output.port}". Remove that wire first.`
  );
}

/** The graph with the node opened, or the reason why it cannot be. Nodes to its right move aside. */
export function openIntoParts<G extends Graph>(graph: G, id: string, opener: Opener, catalog: Catalog): G | string {
  const closed = graph.nodes.find((node) => node.id === id);
  const spec = closed && catalog.get(closed.type);
  if (!closed || !spec) return `There is no node "${id}" to open.`;
  if (closed.version > spec.version) return `This ${spec.title} node is from a newer Texloom.`;
  if (closed.bypassed) return `${spec.title} is bypassed. Switch it on first.`;
  const values = paramValues(spec, closed);
  for (const [name, value] of Object.entries(closed.params)) {
    const param = paramSpec(spec, name);
    if (!param) return `${spec.title} has no parameter "${name}". Remove it first.`;
    if (!accepts(param, value)) return `${param.label} must be ${expectation(param)}. Mend it first.`;
  }
  const opening = opener(values, Object.keys(closed.inputs));
  if (typeof opening === 'string') return opening;
  const loss = lossOf(graph, closed, spec, opening, catalog);
  if (loss) return loss;

  const taken = new Set([...graph.nodes, ...(graph.annotations ?? [])].map((other) => other.id));
  const ids = new Map<string, string>();
  for (const { id: inner } of opening.nodes) {
    const name = inner === opening.main ? id : freeName(inner, taken);
    ids.set(inner, name);
    taken.add(name);
  }
  const renamed = <T extends { node: string }>(source: T): T => ({
    ...source,
    node: ids.get(source.node) ?? source.node,
  });
  const [left, top] = closed.position;
  const mainTop = opening.nodes.find((node) => node.id === opening.main)?.position[1] ?? 0;
  const parts: GraphNode[] = [];
  for (const { id: inner, type, title, position, params = {}, from = {}, inputs: wires = {} } of opening.nodes) {
    const part = catalog.get(type);
    if (!part) return `This Texloom has no node of type "${type}".`;
    const inputs = Object.fromEntries(
      Object.entries(wires).flatMap(([port, wire]): [string, Source][] => {
        const source = typeof wire === 'string' ? own(closed.inputs, wire) : renamed(wire);
        return source ? [[port, source]] : [];
      }),
    );
    const inherited: Record<string, ParamValue> = {};
    for (const [name, origin] of Object.entries(from)) {
      const param = paramSpec(part, name);
      if (param && !accepts(param, values[origin]))
        return `${spec.params[origin].label} has no form in parts at this value: there it must be ${expectation(param)}.`;
      inherited[name] = values[origin];
    }
    const name = inner === opening.main ? (closed.title ?? title) : title;
    parts.push({
      id: ids.get(inner) ?? inner,
      type,
      version: part.version,
      ...(name !== undefined && { title: name }),
      position: [left + position[0], top + position[1] - mainTop],
      params: paramValues(part, { inputs, params: { ...params, ...inherited } }),
      inputs,
    });
  }

  const room = Math.max(...opening.nodes.map(({ position }) => position[0]));
  const swept = sweptParams(graph, id, catalog);
  const adjusted = (node: GraphNode): GraphNode => {
    const [x, y] = node.position;
    const wires = Object.entries(node.inputs).map(([port, source]): [string, Source] => {
      const moved = source.node === id ? own(opening.outputs ?? {}, source.port) : undefined;
      return [port, moved ? renamed(moved) : source];
    });
    const settings = swept
      .filter(({ sweep }) => sweep === node)
      .map(({ axis, param }): [string, string] => {
        const heir = renamed(heirsOf(opening, param)[0]);
        return [axis, `${heir.node}.${heir.param}`];
      });
    return {
      ...node,
      position: x + CARD > left ? [x + room, y] : node.position,
      inputs: Object.fromEntries(wires),
      params: settings.length > 0 ? { ...node.params, ...Object.fromEntries(settings) } : node.params,
    };
  };
  const annotations = graph.annotations?.map((note) => {
    const [x, y] = note.position;
    if (x >= left) return { ...note, position: [x + room, y] as [number, number] };
    const spans = note.kind === 'frame' && x + note.size[0] > left;
    return spans ? { ...note, size: [note.size[0] + room, note.size[1]] as [number, number] } : note;
  });
  return {
    ...graph,
    nodes: graph.nodes.flatMap((node) => (node === closed ? parts : adjusted(node))),
    controls: graph.controls.map((control) => ({
      ...control,
      targets: control.targets.flatMap((target) =>
        target.node === id ? heirsOf(opening, target.param).map(renamed) : target,
      ),
    })),
    ...(annotations && { annotations }),
  };
}
