// A group's declaration as a node follows from what is inside it.
import { controlSpec } from '../document/controls.ts';
import type { GraphDocument, GraphNode, Group } from '../document/schema.ts';
import type { ParamSpec } from '../node-api/params.ts';
import { type Catalog, inputsOf, type NodeSpec, own, paramSpec, type PortSpec } from '../node-api/spec.ts';
import { controlValues, GROUP_INPUT, GROUP_OUTPUT, groupsByType, THROUGH, typeOfGroup } from './definitions.ts';

export const GROUP_CATEGORY = 'Groups';
/** The type of a port that nothing inside the group has settled yet. */
export const ANY = 'any';

const common = { version: 1, category: GROUP_CATEGORY, inputs: {}, outputs: {}, params: {} };
const PORT_NODES: NodeSpec[] = [
  {
    ...common,
    id: GROUP_INPUT,
    title: 'Group input',
    summary: 'An input of the group. Rename it to label the port.',
    outputs: { [THROUGH]: { type: ANY, label: 'From outside' } },
  },
  {
    ...common,
    id: GROUP_OUTPUT,
    title: 'Group output',
    summary: 'An output of the group. Rename it to label the port.',
    inputs: { [THROUGH]: { type: ANY, label: 'To outside' } },
  },
];

function specOfGroup(group: Group, specOf: (node: GraphNode | undefined) => NodeSpec | undefined): NodeSpec {
  const nodes = new Map(group.nodes.map((node) => [node.id, node]));
  const takers = new Map<string, PortSpec | undefined>();
  for (const node of group.nodes) {
    const spec = specOf(node);
    for (const [name, source] of Object.entries(node.inputs))
      if (spec && nodes.get(source.node)?.type === GROUP_INPUT && !takers.has(source.node))
        takers.set(source.node, own(inputsOf(spec, node), name));
  }
  const giver = ({ inputs }: GraphNode): PortSpec | undefined => {
    const source = own(inputs, THROUGH);
    return source && own(specOf(nodes.get(source.node))?.outputs ?? {}, source.port);
  };
  const ports = (type: string, inside: (node: GraphNode) => PortSpec | undefined): Record<string, PortSpec> =>
    Object.fromEntries(
      group.nodes
        .filter((node) => node.type === type)
        .map((node) => [node.id, { type: ANY, ...inside(node), label: node.title || node.id }]),
    );
  const values = controlValues(group);
  const params = group.controls.flatMap(({ name, label, targets }): [string, ParamSpec][] => {
    const [first] = targets;
    const spec = specOf(nodes.get(first.node));
    const param = spec && paramSpec(spec, first.param);
    const defaultValue = own(values, name) ?? param?.default;
    return param
      ? [
          [
            name,
            { ...controlSpec(targets, param), label, default: defaultValue, main: true, when: undefined } as ParamSpec,
          ],
        ]
      : [];
  });
  return {
    ...common,
    id: typeOfGroup(group),
    title: group.title,
    summary: group.description || 'A group of nodes. Double-click it to look inside.',
    inputs: ports(GROUP_INPUT, ({ id }) => takers.get(id)),
    outputs: ports(GROUP_OUTPUT, giver),
    params: Object.fromEntries(params),
  };
}

/** The built-in nodes and a document's own. Its groups must have passed `checkGroups`. */
export function catalogOf(document: Pick<GraphDocument, 'groups'>, builtIn: Catalog): Catalog {
  const groups = groupsByType(document);
  const catalog = new Map([...builtIn, ...PORT_NODES.map((spec) => [spec.id, spec] as const)]);
  const specOf = (node: Pick<GraphNode, 'type'> | undefined): NodeSpec | undefined => {
    const group = node && !catalog.has(node.type) && groups.get(node.type);
    if (group) catalog.set(node.type, specOfGroup(group, specOf));
    return node && catalog.get(node.type);
  };
  for (const type of groups.keys()) specOf({ type });
  return catalog;
}

/** Whether the types of two ports allow a wire. */
export function typesFit(output: PortSpec, input: PortSpec): boolean {
  if (output.type === ANY || input.type === ANY) return true;
  if (output.type !== input.type) return input.also?.includes(output.type) === true;
  return !input.kinds || input.kinds.some((kind) => output.kinds?.includes(kind));
}
