import type { GraphNode, Source } from '../../graph-runtime/document/schema.ts';
import { own, wiredRows } from '../../graph-runtime/node-api/spec.ts';
import { useScope } from '../documents/scope.ts';
import { upstreamTime } from '../engine/results.ts';

export interface ComparedResult extends Source {
  name: string;
  /** The compute time of the result and all nodes upstream of it. */
  ms: number;
}

/** The results that are wired into a Compare node. */
export function comparedResults(node: GraphNode): ComparedResult[] {
  const spec = useScope.getState().catalog.get(node.type);
  return (spec ? wiredRows(spec, node) : []).map((row) => {
    const source = node.inputs[`image${row}`];
    const label = own(node.params, `label${row}`);
    return { ...source, name: typeof label === 'string' && label ? label : `Result ${row}`, ms: upstreamTime(source) };
  });
}
