// The evaluator sees only plain nodes. A node inside a group gets an id such as `outer/inner`, and wires go straight
// through groups' ports and bypassed nodes.
import { DocumentError } from '../document/errors.ts';
import { type Graph, type GraphDocument, type GraphNode, MAX_NODES, type Source } from '../document/schema.ts';
import { type Catalog, inputsOf, own } from '../node-api/spec.ts';
import { catalogOf, typesFit } from './catalog.ts';
import { checkGroups, GROUP_INPUT, GROUP_OUTPUT, groupsByType, THROUGH, withValues } from './definitions.ts';
import { withSweepsUnfolded } from './sweeps.ts';

interface Level {
  prefix: string;
  nodes: Map<string, GraphNode>;
  inner: Map<string, Level>;
  outer?: { level: Level; node: GraphNode };
}

export interface Unfolded {
  document: GraphDocument;
  /** The plain node's output that a port stands for. `path` is the ids of the groups that the port lies within. */
  locate(path: readonly string[], source: Source): Source | undefined;
}

export function prefixOf(path: readonly string[]): string {
  return path.map((id) => `${id}/`).join('');
}

/** A bypassed node hands on the first wire that could stand for its output. */
function passedThrough(node: GraphNode, port: string, level: Level, catalog: Catalog): Source | undefined {
  const spec = catalog.get(node.type);
  const output = spec && own(spec.outputs, port);
  if (!output) return undefined;
  const wires = Object.keys(inputsOf(spec, node)).flatMap((name) => own(node.inputs, name) ?? []);
  return wires.find((source) => {
    const given = own(catalog.get(level.nodes.get(source.node)?.type ?? '')?.outputs ?? {}, source.port);
    return given && typesFit(given, output);
  });
}

function follow(start: Level, first: Source, catalog: Catalog): Source | undefined {
  const seen = new Set<string>();
  for (let level = start, source: Source | undefined = first; source;) {
    const { node: id, port }: Source = source;
    const node = level.nodes.get(id);
    const inner = level.inner.get(id);
    const place = `${level.prefix}${id}.${port}`;
    if (seen.has(place)) break;
    seen.add(place);
    if (node?.bypassed) source = passedThrough(node, port, level, catalog);
    else if (inner)
      [level, source] = [inner, inner.nodes.get(port)?.type === GROUP_OUTPUT ? { node: port, port } : undefined];
    else if (level.outer && node?.type === GROUP_OUTPUT) source = own(node.inputs, THROUGH);
    else if (level.outer && node?.type === GROUP_INPUT)
      [level, source] = [level.outer.level, own(level.outer.node.inputs, id)];
    else return level.prefix ? { node: level.prefix + id, port } : source;
  }
  return undefined;
}

/** A document with no groups, sweeps or bypassed nodes comes back as it is. */
export function unfold(document: GraphDocument, builtIn: Catalog): Unfolded {
  if (!document.groups?.length && !document.nodes.some(({ bypassed, type }) => bypassed || builtIn.get(type)?.sweeps))
    return { document, locate: (_, source) => source };
  const groups = groupsByType(document);
  const catalog = catalogOf(document, builtIn);
  const plain: [Level, GraphNode][] = [];
  const sizes = checkGroups(document);
  const sizeOf = (graph: Graph | undefined): number => (graph && sizes.get(graph)?.count) ?? 0;
  let remaining = MAX_NODES - sizeOf(document);
  const spend = (nodes: GraphNode[], copies: number): void => {
    const cost = copies * nodes.reduce((count, { type }) => count + 1 + sizeOf(groups.get(type)), 0);
    if (cost > remaining) throw new DocumentError(`With its cells, the graph would have more than ${MAX_NODES} nodes.`);
    remaining -= cost;
  };
  const levelOf = (graph: Graph, outer?: Level['outer']): Level => {
    const nodes = withSweepsUnfolded(graph, catalog, spend);
    const prefix = outer ? `${outer.level.prefix}${outer.node.id}/` : '';
    const level: Level = { prefix, nodes: new Map(nodes.map((node) => [node.id, node])), inner: new Map(), outer };
    for (const node of nodes.filter(({ bypassed }) => !bypassed)) {
      const group = groups.get(node.type);
      if (group) level.inner.set(node.id, levelOf(withValues(group, node.params), { level, node }));
      else if (!outer || (node.type !== GROUP_INPUT && node.type !== GROUP_OUTPUT)) plain.push([level, node]);
    }
    return level;
  };
  const top = levelOf(document);
  const nodes = plain.map(([level, node]) => {
    const wires = Object.entries(node.inputs).flatMap(([name, source]) => {
      const found = follow(level, source, catalog);
      return found ? [[name, found] as const] : [];
    });
    return { ...node, id: level.prefix + node.id, inputs: Object.fromEntries(wires) };
  });
  return {
    document: { title: document.title, description: '', controls: [], nodes },
    locate(path, source) {
      const level = path.reduce<Level | undefined>((outer, id) => outer?.inner.get(id), top);
      return level && follow(level, source, catalog);
    },
  };
}
