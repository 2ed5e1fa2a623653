import { type ReactNode, useId, useState } from 'react';
import { connect, disconnect } from '../../graph-runtime/document/edit.ts';
import type { GraphNode, Source } from '../../graph-runtime/document/schema.ts';
import { typesFit } from '../../graph-runtime/groups/catalog.ts';
import { own, type PortSpec } from '../../graph-runtime/node-api/spec.ts';
import { edit } from '../documents/document.ts';
import { useCatalog, useScope } from '../documents/scope.ts';
import { titleOf } from '../graph/nodes.ts';
import { portsOf, wireError } from '../graph/wiring.ts';

function valueOf(source: Source | undefined): string {
  return source ? `${source.node}.${source.port}` : '';
}

function Input({ node, name, port }: { node: GraphNode; name: string; port: PortSpec }): ReactNode {
  const id = useId();
  const { graph, catalog } = useScope();
  /** An invalid choice stays selected, so that the arrow keys can move past it. */
  const [refused, setRefused] = useState<{ value: string; reason: string }>();
  const wired = valueOf(own(node.inputs, name));
  const sources = graph.nodes.flatMap((other) => {
    const outputs = Object.entries(portsOf(other === node ? undefined : other, 'source', catalog));
    return outputs
      .map(([output, spec]) => ({ source: { node: other.id, port: output }, spec }))
      .filter(({ source, spec }) => typesFit(spec, port) || valueOf(source) === wired)
      .map(({ source, spec }) => ({
        source,
        label: `${titleOf(other, catalog)}${outputs.length > 1 ? ` › ${spec.label}` : ''} (${other.id})`,
      }));
  });
  const choose = (value: string): void => {
    const from = sources.find(({ source }) => valueOf(source) === value)?.source;
    const to = { node: node.id, port: name };
    const reason = from && wireError(from, to);
    setRefused(reason ? { value, reason } : undefined);
    if (!reason) edit((next) => (from ? connect(next, from, to) : disconnect(next, to)));
  };
  return (
    <div className="field">
      <label htmlFor={id}>{port.label}</label>
      <select
        id={id}
        aria-label={`${port.label} comes from`}
        aria-invalid={refused !== undefined}
        value={refused?.value ?? wired}
        onChange={({ target }) => choose(target.value)}
        onBlur={() => setRefused(undefined)}
      >
        <option value="">Not wired</option>
        {sources.map(({ source, label }) => (
          <option key={valueOf(source)} value={valueOf(source)}>
            {label}
          </option>
        ))}
      </select>
      {refused && <p role="alert">{refused.reason}</p>}
    </div>
  );
}

/** A select for each of a node's inputs, for wiring with the keyboard. */
export function Wiring({ node }: { node: GraphNode }): ReactNode {
  const inputs = Object.entries(portsOf(node, 'target', useCatalog()));
  return (
    inputs.length > 0 && (
      <div className="wiring">
        <h3>Inputs</h3>
        {inputs.map(([name, port]) => (
          <Input key={name} node={node} name={name} port={port} />
        ))}
      </div>
    )
  );
}
