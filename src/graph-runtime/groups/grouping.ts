// Making a group of some nodes, and taking one apart.
import { freeName, removeNodes } from '../document/edit.ts';
import { insertPiece } from '../document/pieces.ts';
import type { Control, GraphDocument, GraphNode, Group, Source } from '../document/schema.ts';
import { type Catalog, inputsOf, own } from '../node-api/spec.ts';
import {
  controlValues,
  GROUP_INPUT,
  GROUP_OUTPUT,
  groupsByType,
  THROUGH,
  typeOfGroup,
  withValues,
} from './definitions.ts';

const COLUMN = 220;
const PORT_PITCH = 110;

function rewired(node: GraphNode, change: (source: Source, port: string) => Source | undefined): GraphNode {
  const wires = Object.entries(node.inputs).map(([port, source]) => [port, change(source, port)] as const);
  if (wires.every(([port, source]) => source === node.inputs[port])) return node;
  return { ...node, inputs: Object.fromEntries(wires.flatMap(([port, source]) => (source ? [[port, source]] : []))) };
}

/** Wires that cross the selection's edge become ports, and controls that reach into it become the group's own. */
export function makeGroup(
  graph: GraphDocument,
  ids: ReadonlySet<string>,
  catalog: Catalog,
): { graph: GraphDocument; id: string } {
  const chosen = graph.nodes.filter((node) => ids.has(node.id));
  const id = freeName('group', new Set(graph.nodes.map((node) => node.id)));
  const [xs, ys] = [0, 1].map((axis) => chosen.map(({ position }) => position[axis]));
  const taken = new Set(ids);
  const ports = {
    [GROUP_INPUT]: new Map<string, [GraphNode, Source]>(),
    [GROUP_OUTPUT]: new Map<string, [GraphNode, Source]>(),
  };
  const portFor = (type: keyof typeof ports, source: Source, name: string, title = name): string => {
    const made = ports[type];
    const key = `${source.node}.${source.port}`;
    const x = type === GROUP_INPUT ? Math.min(...xs) - COLUMN : Math.max(...xs) + COLUMN;
    const [port]: GraphNode[] | [GraphNode, Source] = made.get(key) ?? [
      {
        id: freeName(name, taken),
        type,
        version: 1,
        title,
        position: [x, Math.min(...ys) + made.size * PORT_PITCH],
        params: {},
        inputs: type === GROUP_OUTPUT ? { [THROUGH]: source } : {},
      },
    ];
    made.set(key, [port, source]);
    taken.add(port.id);
    return port.id;
  };
  const outputFor = (source: Source): string => {
    const spec = catalog.get(chosen.find((node) => node.id === source.node)?.type ?? '');
    return portFor(GROUP_OUTPUT, source, source.port, own(spec?.outputs ?? {}, source.port)?.label);
  };

  const outside = graph.nodes
    .filter((node) => !ids.has(node.id))
    .map((node) => rewired(node, (source) => (ids.has(source.node) ? { node: id, port: outputFor(source) } : source)));
  const used = new Set(graph.nodes.flatMap(({ inputs }) => Object.values(inputs).map(({ node }) => node)));
  for (const node of chosen.filter((end) => !used.has(end.id)))
    for (const port of Object.keys(catalog.get(node.type)?.outputs ?? {}).slice(0, 1))
      outputFor({ node: node.id, port });
  const inside = chosen.map((node) => {
    const spec = catalog.get(node.type);
    const declared = Object.keys(spec ? inputsOf(spec, node) : {});
    const wires = Object.entries(node.inputs).sort(([a], [b]) => declared.indexOf(a) - declared.indexOf(b));
    return rewired({ ...node, inputs: Object.fromEntries(wires) }, (source, port) => {
      if (ids.has(source.node)) return source;
      return {
        node: portFor(GROUP_INPUT, source, port, spec && own(inputsOf(spec, node), port)?.label),
        port: THROUGH,
      };
    });
  });

  const within = ({ targets }: Control): Control['targets'] => targets.filter(({ node }) => ids.has(node));
  const [inputs, outputs] = Object.values(ports).map((made) => [...made.values()]);
  const group: Group = {
    id: freeName('group', new Set(graph.groups?.map((other) => other.id))),
    title: 'Group',
    description: '',
    controls: graph.controls
      .map((control) => ({ ...control, targets: within(control) }))
      .filter(({ targets }) => targets.length),
    nodes: [...inputs.map(([node]) => node), ...inside, ...outputs.map(([node]) => node)],
  };
  const mean = (values: number[]): number => Math.round(values.reduce((sum, value) => sum + value) / values.length);
  const node: GraphNode = {
    id,
    type: typeOfGroup(group),
    version: 1,
    position: [mean(xs), mean(ys)],
    params: controlValues(group),
    inputs: Object.fromEntries(inputs.map(([port, source]) => [port.id, source])),
  };
  const controls = graph.controls.map((control) => {
    const kept = control.targets.filter((target) => !ids.has(target.node));
    return within(control).length ? { ...control, targets: [...kept, { node: id, param: control.name }] } : control;
  });
  return { graph: { ...graph, controls, nodes: [...outside, node], groups: [...(graph.groups ?? []), group] }, id };
}

/** Puts a group's nodes in its place. */
export function dissolveGroup(graph: GraphDocument, id: string): { graph: GraphDocument; ids: string[] } {
  const instance = graph.nodes.find((node) => node.id === id);
  const definition = instance && groupsByType(graph).get(instance.type);
  if (!definition) return { graph, ids: [] };
  const group = withValues(definition, instance.params);
  const { graph: joined, renamed } = insertPiece(
    graph,
    { ...group, groups: graph.groups },
    instance.position,
    'centre',
  );
  const ports = new Map(
    group.nodes
      .filter(({ type }) => type === GROUP_INPUT || type === GROUP_OUTPUT)
      .map((node) => [renamed.get(node.id) ?? '', node]),
  );
  const through = (source: Source | undefined, hops = 0): Source | undefined => {
    const port = source && ports.get((source.node === id ? renamed.get(source.port) : source.node) ?? '');
    if (!port || hops > ports.size) return source;
    const inner = own(port.inputs, THROUGH);
    const next =
      port.type === GROUP_INPUT
        ? own(instance.inputs, port.id)
        : inner && { ...inner, node: renamed.get(inner.node) ?? '' };
    return through(next, hops + 1);
  };
  const controls = joined.controls.map((control) => ({
    ...control,
    targets: control.targets.flatMap((target) =>
      target.node === id
        ? (group.controls.find(({ name }) => name === target.param)?.targets ?? []).map((inner) => ({
            ...inner,
            node: renamed.get(inner.node) ?? '',
          }))
        : target,
    ),
  }));
  const nodes = joined.nodes.map((node) => rewired(node, (source) => through(source)));
  return {
    graph: removeNodes({ ...joined, controls, nodes }, new Set([id, ...ports.keys()])),
    ids: [...renamed.values()].filter((other) => !ports.has(other)),
  };
}
