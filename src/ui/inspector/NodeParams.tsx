import type { ReactNode } from 'react';
import { setParam } from '../../graph-runtime/document/edit.ts';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import type { ParamSpec, ParamValue } from '../../graph-runtime/node-api/params.ts';
import { type NodeSpec, paramsOf, paramValues } from '../../graph-runtime/node-api/spec.ts';
import { edit } from '../documents/document.ts';
import { nodeViewOf } from '../node-views/registry.ts';
import { ParamField } from './ParamField.tsx';

function isSame(a: ParamValue, b: ParamValue): boolean {
  return a === b || (Array.isArray(a) && JSON.stringify(a) === JSON.stringify(b));
}

/** Fields for the parameters whose `when` conditions hold. With `compact`, only the main ones. */
export function NodeParams({
  node,
  spec,
  compact = false,
  only,
}: {
  node: GraphNode;
  spec: NodeSpec;
  compact?: boolean;
  /** Filters the parameters, and hides the buttons that expose them as controls. */
  only?: (param: ParamSpec) => boolean;
}): ReactNode {
  const values = paramValues(spec, node);
  const { Inspector: Custom, editsRows } = nodeViewOf(spec.id) ?? {};
  const fields = Object.entries(editsRows ? spec.params : paramsOf(spec, node))
    .filter(
      ([, { main, when = {} }]) =>
        (main || !compact) &&
        Object.entries(when).every(([other, allowed]) => allowed.some((value) => isSame(value, values[other]))),
    )
    .filter(([, param]) => !param.inTable && (only?.(param) ?? true))
    .map(([name, param]) => (
      <ParamField
        key={name}
        node={node}
        name={name}
        spec={param}
        compact={compact}
        exposable={!compact && !only}
        onChange={(value, gesture) => edit((document) => setParam(document, node.id, name, value), gesture)}
      />
    ));
  return (
    <>
      {Custom && <Custom node={node} spec={spec} compact={compact} />}
      {fields}
    </>
  );
}
