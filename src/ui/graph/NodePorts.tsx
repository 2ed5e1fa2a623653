import { Handle, Position, useUpdateNodeInternals } from '@xyflow/react';
import { type ReactNode, useEffect, useRef } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import { inputsOf, type NodeSpec, type PortSpec } from '../../graph-runtime/node-api/spec.ts';

type Ports = [name: string, port: PortSpec][];

/** The declared ports, then any other that has a wire, so that every wire can be seen and removed. */
function withWired(declared: Record<string, PortSpec>, wired: string[]): Ports {
  const undeclared = wired.filter((name) => name && !Object.hasOwn(declared, name));
  return [
    ...Object.entries(declared),
    ...undeclared.map((name): Ports[number] => [name, { type: 'unknown', label: name }]),
  ];
}

function Column({ ports, side }: { ports: Ports; side: 'target' | 'source' }): ReactNode {
  return (
    <ul className={side}>
      {ports.map(([name, { type, label, optional, also = [] }]) => (
        <li key={name} className={optional ? 'optional' : undefined}>
          <Handle
            id={name}
            type={side}
            position={side === 'target' ? Position.Left : Position.Right}
            title={side === 'target' ? [type, ...also].join(' or ') : type}
          >
            <span className={`port-mark type-${type}`} />
          </Handle>
          {label}
        </li>
      ))}
    </ul>
  );
}

export function NodePorts({
  node,
  spec,
  wiredOutputs,
}: {
  node: GraphNode;
  spec?: NodeSpec;
  wiredOutputs: string;
}): ReactNode {
  const inputs = withWired(spec ? inputsOf(spec, node) : {}, Object.keys(node.inputs));
  const outputs = withWired(spec && spec.role !== 'output' ? spec.outputs : {}, wiredOutputs.split(','));
  const names = [...inputs, ...outputs].map(([name]) => name).join();
  const remeasure = useUpdateNodeInternals();
  const measured = useRef(names);
  useEffect(() => {
    if (measured.current !== names) remeasure(node.id);
    measured.current = names;
  }, [names, node.id, remeasure]);
  return (
    <div className="ports">
      <Column ports={inputs} side="target" />
      <Column ports={outputs} side="source" />
    </div>
  );
}
