import { ImagePlus, X } from 'lucide-react';
import { type ReactNode, useId } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import {
  accepts,
  type AssetRef,
  type NamesParam,
  type ParamSpec,
  type ParamValue,
} from '../../graph-runtime/params.ts';
import { own } from '../../graph-runtime/spec.ts';
import { choosePhoto } from '../actions/photos.ts';
import { useResults } from '../state/results.ts';
import { NumberField } from './NumberField.tsx';

type Change = (value: ParamValue, gesture?: symbol) => void;

function PhotoField({ photo, onChange }: { photo: AssetRef | null; onChange: Change }): ReactNode {
  return (
    <>
      <button
        className="button"
        title="Choose a photo. You can also drop or paste one."
        onClick={() => void choosePhoto(onChange)}
      >
        <ImagePlus /> <span>{photo?.name ?? 'Choose a photo'}</span>
      </button>
      {photo && (
        <button
          className="icon-button"
          aria-label="Use a sample instead"
          title="Use a sample instead"
          onClick={() => onChange(null)}
        >
          <X />
        </button>
      )}
    </>
  );
}

function NamesField({
  node,
  spec,
  chosen,
  onChange,
}: {
  node: GraphNode;
  spec: NamesParam;
  chosen: string[];
  onChange: Change;
}): ReactNode {
  const offer = useResults(({ previews }) => previews.get(own(node.inputs, spec.from)?.node ?? '')?.preview);
  if (offer?.type !== 'network') return <span className="muted">Connect a network first.</span>;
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

interface Props {
  node: GraphNode;
  name: string;
  spec: ParamSpec;
  /** The small form, on the node itself. */
  compact?: boolean;
  onChange: Change;
}

export function ParamField({ node, name, spec, compact = false, onChange }: Props): ReactNode {
  const id = useId();
  const stored = own(node.params, name);
  // A wrong value in a file is reported on the node; the field offers a way out of it.
  const value = accepts(spec, stored) ? stored : spec.default;
  return (
    <div className="field nodrag" data-kind={spec.kind} title={spec.help}>
      <label htmlFor={id}>{spec.label}</label>
      {spec.kind === 'number' && (
        <NumberField id={id} spec={spec} value={value as number} compact={compact} onChange={onChange} />
      )}
      {spec.kind === 'choice' && (
        <select id={id} value={value as string} onChange={({ target }) => onChange(target.value)}>
          {Object.entries(spec.options).map(([option, label]) => (
            <option key={option} value={option}>
              {label}
            </option>
          ))}
        </select>
      )}
      {spec.kind === 'toggle' && (
        <input id={id} type="checkbox" checked={value as boolean} onChange={({ target }) => onChange(target.checked)} />
      )}
      {spec.kind === 'names' && <NamesField node={node} spec={spec} chosen={value as string[]} onChange={onChange} />}
      {spec.kind === 'file' && <PhotoField photo={value as AssetRef | null} onChange={onChange} />}
    </div>
  );
}
