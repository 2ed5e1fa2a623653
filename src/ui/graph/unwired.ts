// Tells nodes that only wait for wires from those that have failed. The evaluator fails both.
import type { GraphDocument } from '../../graph-runtime/document/schema.ts';
import { analyse, type Analysis, type NodeFacts } from '../../graph-runtime/evaluation/analysis.ts';
import { type Catalog, inputsOf, own } from '../../graph-runtime/node-api/spec.ts';

/** `unwired` lacks an input itself, and `after-unwired` is fed by such a node. */
export type UnwiredState = 'unwired' | 'after-unwired';

function onlyLacksWires({ node, spec, problems }: NodeFacts, analysis: Analysis): boolean {
  if (!spec || node.version > spec.version || node.unfoldingProblem !== undefined) return false;
  if (problems.some(({ wiring, quickFixes }) => wiring ?? quickFixes)) return false;
  const isOpen = Object.entries(inputsOf(spec, node)).some(([name, { optional, objective }]) => {
    const source = own(node.inputs, name);
    return source ? objective && !analysis.get(source.node)?.deferred : !optional;
  });
  return isOpen || Object.keys(node.inputs).length === 0;
}

/** By node id, for an unfolded document. */
export function unwiredStates(document: GraphDocument, catalog: Catalog): ReadonlyMap<string, UnwiredState> {
  const analysis = analyse(document, catalog);
  const states = new Map<string, UnwiredState>();
  const broken = new Set<string>();
  for (const [id, facts] of analysis) {
    const sources = Object.values(facts.node.inputs).map(({ node }) => node);
    const isFaulty = facts.problems.length > 0 && !onlyLacksWires(facts, analysis);
    if (isFaulty || sources.some((source) => broken.has(source))) broken.add(id);
    if (facts.problems.length > 0 && !isFaulty) states.set(id, 'unwired');
    else if (!broken.has(id) && sources.some((source) => states.has(source))) states.set(id, 'after-unwired');
  }
  return states;
}
