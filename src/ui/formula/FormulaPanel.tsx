import { type ReactNode } from 'react';
import { setParam } from '../../graph-runtime/document/edit.ts';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import { paramValues } from '../../graph-runtime/node-api/spec.ts';
import { edit } from '../documents/document.ts';
import { useCatalog } from '../documents/scope.ts';
import { titleOf } from '../graph/nodes.ts';
import FormulaEditor from './FormulaEditor.tsx';

export default function FormulaPanel({ node }: { node: GraphNode }): ReactNode {
  const catalog = useCatalog();
  const spec = catalog.get(node.type);
  if (!spec?.namedInputs) return null;
  const { param } = spec.namedInputs;
  const value = paramValues(spec, node)[param];
  return (
    <FormulaEditor
      node={node}
      title={titleOf(node, catalog)}
      label={spec.params[param].label}
      value={typeof value === 'string' ? value : ''}
      onChange={(text, gesture) => edit((graph) => setParam(graph, node.id, param, text), gesture)}
    />
  );
}
