import type { ReactNode } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import { type NamesParam, type ParamValue, parseParam } from '../../graph-runtime/node-api/params.ts';
import { own } from '../../graph-runtime/node-api/spec.ts';
import { useResults } from '../engine/results.ts';
import { valueViewOf } from '../value-views/registry.ts';
import { TextField } from './TextField.tsx';

interface Props {
  id: string;
  node: GraphNode;
  spec: NamesParam;
  chosen: string[];
  onChange: (value: ParamValue) => void;
}

/** Toggle buttons for the names that the input's value provides, or a text field until it has a value. */
export function NamesField({ id, node, spec, chosen, onChange }: Props): ReactNode {
  const preview = useResults(({ previews }) => previews.get(own(node.inputs, spec.from)?.node ?? '')?.preview);
  const available = preview && valueViewOf(preview.type)?.names?.(preview);
  if (!available)
    return (
      <TextField
        id={id}
        rows={1}
        placeholder="Default"
        value={chosen.join(', ')}
        onChange={(text) => onChange(parseParam(spec, text) ?? [])}
      />
    );
  const active = chosen.length > 0 ? chosen : available.standard;
  const all = [...new Set([...available.names, ...active])];
  return (
    <div className="chips" role="group" aria-label={spec.label}>
      {all.map((name) => (
        <button
          key={name}
          aria-pressed={active.includes(name)}
          onClick={() => onChange(all.filter((other) => active.includes(other) !== (other === name)))}
        >
          {name}
        </button>
      ))}
    </div>
  );
}
