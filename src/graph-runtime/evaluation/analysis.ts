// Static analysis of a graph. The editor uses it for each wire drawn, the evaluator for each run.
import { distance } from 'fastest-levenshtein';
import { suggest } from '../document/errors.ts';
import type { GraphDocument, GraphNode, Source } from '../document/schema.ts';
import { unfold } from '../groups/unfold.ts';
import type { Failure } from '../node-api/errors.ts';
import { accepts, expectation, type Segment } from '../node-api/params.ts';
import {
  type Catalog,
  type Conflict,
  inputsOf,
  namesIn,
  type NodeSpec,
  own,
  paramSpec,
  paramValues,
} from '../node-api/spec.ts';

export interface Problem extends Failure {
  /** A wiring problem can be refused when the wire is drawn; the others are normal while a graph is being built. */
  wiring?: boolean;
}

export interface NodeFacts {
  node: GraphNode;
  spec: NodeSpec | undefined;
  /** Its outputs depend on the candidate, so only a solver can compute them. */
  deferred: boolean;
  problems: Problem[];
}

/** By node id. Apart from cycles, a node comes after all that feed it. */
export type Analysis = ReadonlyMap<string, NodeFacts>;

/** A depth-first search with its own stack, since a chain may be thousands of nodes long. */
function sortNodes(nodes: Map<string, GraphNode>): { order: GraphNode[]; cyclic: Set<string> } {
  const order: GraphNode[] = [];
  const cyclic = new Set<string>();
  /** A node's place on the path while it is open; −1 once it is done. */
  const places = new Map<string, number>();
  const path: { node: GraphNode; pending: Source[] }[] = [];
  const visit = (node: GraphNode | undefined): void => {
    if (!node) return;
    const place = places.get(node.id);
    if (place === undefined)
      places.set(node.id, path.push({ node, pending: Object.values(node.inputs).reverse() }) - 1);
    else if (place >= 0) for (const step of path.slice(place)) cyclic.add(step.node.id);
  };
  for (const root of nodes.values()) {
    visit(root);
    for (let top; (top = path.at(-1));) {
      const source = top.pending.pop();
      if (source) visit(nodes.get(source.node));
      else {
        places.set(top.node.id, -1);
        order.push(top.node);
        path.pop();
      }
    }
  }
  return { order, cyclic };
}

function isSound(segments: Segment[], spec: NodeSpec): boolean {
  return segments
    .flatMap(({ params }) => Object.entries(params))
    .every(([name, value]) => {
      const param = paramSpec(spec, name);
      return param && param.kind !== 'history' && accepts(param, value);
    });
}

function paramProblems(node: GraphNode, spec: NodeSpec): Problem[] {
  return Object.entries(node.params).flatMap(([name, value]): Problem[] => {
    const param = paramSpec(spec, name);
    const valid = param && accepts(param, value) && (param.kind !== 'history' || isSound(value as Segment[], spec));
    if (valid) return [];
    const message = param
      ? `"${name}" must be ${expectation(param)}, not ${JSON.stringify(value).slice(0, 60)}.`
      : `${spec.title} has no parameter "${name}".${suggest(name, Object.keys(spec.params))}`;
    return [
      {
        message,
        quickFixes: [
          { kind: 'set-params', label: param ? 'Use the default' : 'Remove it', params: { [name]: param?.default } },
        ],
      },
    ];
  });
}

/** Each name in a node's text that has no wire may also be a typing mistake. */
export function unwiredNames(node: GraphNode, spec: NodeSpec): Problem[] {
  if (!spec.namedInputs) return [];
  const { param, reserved } = spec.namedInputs;
  const { free, defined } = namesIn(spec, node);
  const known = [...defined, ...Object.keys(node.inputs), ...reserved];
  return free
    .filter(({ name }) => !Object.hasOwn(node.inputs, name))
    .map(({ name, start, end }) => {
      // Any two short names are near each other.
      const near = known.filter((other) => distance(name, other) < Math.min(name.length, other.length));
      const hint = suggest(name, near);
      const message = `Connect the input "${name}".${hint.startsWith(' Did') ? hint : ''}`;
      return { message, spot: { param, start, end } };
    });
}

function conflictProblems(node: GraphNode, { conflicts = [] }: NodeSpec, facts: Analysis): Problem[] {
  const holds = ([input, { category, params = {} }]: [string, Conflict['when'][string]]): boolean =>
    Object.entries(node.inputs).some(([name, source]) => {
      const from = name.replace(/\d+$/, '') === input ? facts.get(source.node) : undefined;
      if (!from?.spec || (category !== undefined && from.spec.category !== category)) return false;
      const values = paramValues(from.spec, from.node);
      return Object.entries(params).every(([param, allowed]) => allowed.includes(values[param]));
    });
  return conflicts
    .filter(({ when }) => Object.entries(when).every(holds))
    .map(({ message }) => ({ message, wiring: true }));
}

function inputProblems(node: GraphNode, spec: NodeSpec, facts: Analysis, nodes: Map<string, GraphNode>): Problem[] {
  const ports = inputsOf(spec, node);
  const problems: Problem[] = [];
  const miswired = (message: string): number => problems.push({ message, wiring: true });
  for (const [name, source] of Object.entries(node.inputs)) {
    const port = own(ports, name);
    const from = facts.get(source.node);
    const output = from?.spec && own(from.spec.outputs, source.port);
    if (!port) miswired(`${spec.title} has no input "${name}".${suggest(name, Object.keys(ports))}`);
    else if (!nodes.has(source.node))
      miswired(`"${port.label}" is wired to "${source.node}", which is not in the graph.`);
    else if (!from?.spec) continue;
    else if (!output)
      miswired(`"${port.label}" is wired to the output "${source.port}", which ${from.spec.title} does not have.`);
    else if (output.type !== port.type && !port.also?.includes(output.type))
      miswired(
        `"${port.label}" takes ${[port.type, ...(port.also ?? [])].join(' or ')}, but ${from.spec.title} gives ${output.type}.`,
      );
    else if (port.kinds && !port.kinds.some((kind) => output.kinds?.includes(kind)))
      miswired(
        `"${port.label}" takes ${port.kinds.join(' or ')}, but ${from.spec.title} gives ${output.kinds?.join(' or ')}.`,
      );
    else if (from.deferred && !spec.differentiable && !port.objective) {
      const reason =
        spec.role === 'solver'
          ? `"${port.label}" must be known before ${spec.title} starts`
          : `${spec.title} cannot be differentiated`;
      miswired(`${reason}, so it cannot take a wire that depends on Candidate. Use a solver's result instead.`);
    } else if (from.deferred && port.constant)
      miswired(`"${port.label}" is held constant, so it cannot take a wire that depends on Candidate.`);
    else if (!from.deferred && port.objective) {
      problems.push({
        message: `"${port.label}" does not depend on a Candidate node, so there is nothing to improve. Wire one into it.`,
      });
    }
  }
  problems.push(...conflictProblems(node, spec, facts));
  if (spec.namedInputs) return [...problems, ...unwiredNames(node, spec)];
  const missing = Object.entries(ports).filter(([name, port]) => !port.optional && !Object.hasOwn(node.inputs, name));
  if (missing.length > 0)
    problems.push({ message: `Connect ${missing.map(([, { label }]) => `"${label}"`).join(' and ')}.` });
  else if (spec.rows && !spec.rowsOptional && Object.keys(node.inputs).length === 0)
    problems.push({ message: 'Connect at least one input.' });
  return problems;
}

export function analyse(document: GraphDocument, catalog: Catalog): Analysis {
  const nodes = new Map(document.nodes.map((node) => [node.id, node]));
  const { order, cyclic } = sortNodes(nodes);
  const facts = new Map<string, NodeFacts>();
  for (const node of order) {
    const spec = catalog.get(node.type);
    const problems: Problem[] = [];
    if (cyclic.has(node.id))
      problems.push({ message: 'The wires form a cycle: this node would depend on its own result.', wiring: true });
    if (!spec)
      problems.push({
        message: `This Texloom has no node of type "${node.type}".${suggest(node.type, [...catalog.keys()])}`,
      });
    else if (node.version > spec.version)
      problems.push({ message: `This ${spec.title} node is from a newer Texloom. Update to run it.` });
    else if (typeof node.unfoldingProblem === 'string') problems.push({ message: node.unfoldingProblem });
    else problems.push(...inputProblems(node, spec, facts, nodes), ...paramProblems(node, spec));
    const fedByCandidate = Object.values(node.inputs).some((source) => facts.get(source.node)?.deferred);
    facts.set(node.id, {
      node,
      spec,
      problems,
      deferred: spec?.role === 'candidate' || (fedByCandidate && spec?.differentiable === true),
    });
  }
  return facts;
}

/** Why a change of wires may not be made, or undefined if it may. It looks at the node `first`, then at all others. */
export function refuseWiring(
  now: GraphDocument,
  then: GraphDocument,
  catalog: Catalog,
  first: string,
): string | undefined {
  const [before, after] = [now, then].map((document) => analyse(unfold(document, catalog).document, catalog));
  for (const id of [first, ...after.keys()]) {
    const known = before.get(id)?.problems.map(({ message }) => message);
    const fresh = after.get(id)?.problems.find(({ wiring, message }) => wiring && !known?.includes(message));
    if (fresh) return fresh.message;
  }
  return undefined;
}

/** The given nodes and all that feed them. */
export function upstreamOf(analysis: Analysis, ids: Iterable<string>): Set<string> {
  const found = new Set(ids);
  for (const id of found)
    for (const source of Object.values(analysis.get(id)?.node.inputs ?? {})) found.add(source.node);
  return found;
}
