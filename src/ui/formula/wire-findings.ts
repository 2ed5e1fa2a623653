// Faults that lie in how a formula's node is wired, with buttons that mend them.
import { connect, disconnect, setParam } from '../../graph-runtime/document/edit.ts';
import type { GraphDocument, GraphNode } from '../../graph-runtime/document/schema.ts';
import { unwiredNames } from '../../graph-runtime/evaluation/analysis.ts';
import { namesIn, type NodeSpec } from '../../graph-runtime/node-api/spec.ts';
import { isFunction, usageOf } from '../../ops/formula/signatures.ts';
import { edit } from '../documents/document.ts';
import type { Finding, Review } from './review.ts';

/** A node and all that it feeds, nearest first. */
export function downstreamOf({ nodes }: GraphDocument, id: string): GraphNode[] {
  const found = new Set(nodes.filter((node) => node.id === id));
  for (const source of found)
    for (const node of nodes) if (Object.values(node.inputs).some((wire) => wire.node === source.id)) found.add(node);
  return [...found];
}

function moveWire({ id, inputs }: GraphNode, from: string, to: string): void {
  edit((graph) => connect(disconnect(graph, { node: id, port: from }), inputs[from], { node: id, port: to }));
}

export function wireFindings(graph: GraphDocument, node: GraphNode, spec: NodeSpec, review: Review): Finding[] {
  if (!spec.namedInputs || !review.program) return [];
  const typed = { ...node, params: { ...node.params, [spec.namedInputs.param]: review.text } };
  const used = namesIn(spec, typed).free.map(({ name }) => name);
  const unused = Object.keys(node.inputs).filter((name) => !used.includes(name));
  const findings = unwiredNames(typed, spec).map(({ message, spot }): Finding => {
    const { start = 0, end = 0 } = spot ?? {};
    const name = review.text.slice(start, end);
    return {
      severity: 'error',
      start,
      end,
      message: isFunction(name) ? `${message} For the function, write ${usageOf(name)}.` : message,
      fixes: unused
        .slice(0, 3)
        .map((old) => ({ label: `Move the wire from ${old}`, apply: () => moveWire(node, old, name) })),
    };
  });
  const misled = review.random && downstreamOf(graph, node.id).find(({ params }) => params.method === 'lbfgs');
  const draw = review.program.instructions.find((one) => one.kind === 'call' && one.name === 'directions');
  if (misled && draw)
    findings.push({
      severity: 'warning',
      start: draw.start,
      end: draw.end,
      message: 'A loss that is drawn afresh at each step misleads L-BFGS.',
      fixes: [{ label: 'Use Adam', apply: () => edit((next) => setParam(next, misled.id, 'method', 'adam')) }],
    });
  return findings;
}
