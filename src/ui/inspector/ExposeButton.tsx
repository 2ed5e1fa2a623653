import { SlidersHorizontal } from 'lucide-react';
import type { ReactNode } from 'react';
import { controlOf, setParam, toggleControl } from '../../graph-runtime/document/edit.ts';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import type { ParamSpec } from '../../graph-runtime/node-api/params.ts';
import { own } from '../../graph-runtime/node-api/spec.ts';
import { edit } from '../documents/document.ts';
import { useScope } from '../documents/scope.ts';

/** Makes a parameter one of the controls of the document, or of the group that is open. */
export function ExposeButton({ node, name, spec }: { node: GraphNode; name: string; spec: ParamSpec }): ReactNode {
  const target = { node: node.id, param: name };
  const exposed = useScope(({ graph }) => controlOf(graph, target) !== undefined);
  const toggle = (): void =>
    edit((graph) => {
      const written = own(node.params, name) === undefined ? setParam(graph, node.id, name, spec.default) : graph;
      return toggleControl(written, target, spec.label);
    });
  return (
    <button
      className="icon-button expose"
      aria-label={`Show ${spec.label} as a control`}
      title={exposed ? 'It is a control. Click to take it out.' : 'Show it as a control'}
      aria-pressed={exposed}
      onClick={toggle}
    >
      <SlidersHorizontal />
    </button>
  );
}
