import type { ReactNode } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import { type NamesParam, type ParamValue, parseParam } from '../../graph-runtime/node-api/params.ts';
import { own } from '../../graph-runtime/node-api/spec.ts';
import type { Preview } from '../../nodes/wire-types/registry.ts';
import { useResults } from '../engine/results.ts';
import { TextField } from './TextField.tsx';

/** What there is to pick from, and what picking none gives. */
function offerOf(preview: Preview | undefined): { names: string[]; standard: string[] } | undefined {
  if (preview?.type === 'network') return preview;
  const names =
    preview?.type === 'features'
      ? preview.layers.map(({ name }) => name)
      : preview?.type === 'image'
        ? ['pixels']
        : undefined;
  return names && { names, standard: names };
}

interface Props {
  id: string;
  node: GraphNode;
  spec: NamesParam;
  chosen: string[];
  onChange: (value: ParamValue) => void;
}

/** Buttons, once the input has a value to take the names from. Until then they can be typed. */
export function NamesField({ id, node, spec, chosen, onChange }: Props): ReactNode {
  const offer = offerOf(useResults(({ previews }) => previews.get(own(node.inputs, spec.from)?.node ?? '')?.preview));
  if (!offer)
    return (
      <TextField
        id={id}
        rows={1}
        placeholder="The usual"
        value={chosen.join(', ')}
        onChange={(text) => onChange(parseParam(spec, text) ?? [])}
      />
    );
  const active = chosen.length > 0 ? chosen : offer.standard;
  const all = [...new Set([...offer.names, ...active])];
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
