import { Crop, FilePlus, ImagePlus, X } from 'lucide-react';
import { type ReactNode, useId } from 'react';
import type { GraphNode } from '../../graph-runtime/document/schema.ts';
import {
  accepts,
  type AssetRef,
  type FileParam,
  type ParamSpec,
  type ParamValue,
  parseParam,
  type Segment,
  type StepPick,
  type Stroke,
} from '../../graph-runtime/node-api/params.ts';
import { own } from '../../graph-runtime/node-api/spec.ts';
import { useScope } from '../documents/scope.ts';
import { useResults } from '../engine/results.ts';
import { chooseAsset } from '../files/load-assets.ts';
import { FormulaField } from '../formula/FormulaField.tsx';
import { FilesField } from '../material-files/FilesField.tsx';
import { choosePhotosFor, chooseWindowAgain } from '../photo/edit-photos.ts';
import { windowOf } from '../photo/photo-nodes.ts';
import { IconButton } from '../widgets/IconButton.tsx';
import { Options } from '../widgets/Options.tsx';
import { ExposeButton } from './ExposeButton.tsx';
import { NamesField } from './NamesField.tsx';
import { NumberField } from './NumberField.tsx';
import { PointsField } from './PointsField.tsx';
import { SettingField } from './SettingField.tsx';
import { TextField } from './TextField.tsx';

type Change = (value: ParamValue, gesture?: symbol) => void;

function FileField({
  node,
  asset,
  spec,
  compact,
  onChange,
}: {
  node: GraphNode;
  asset: AssetRef | null;
  spec: FileParam;
  compact: boolean;
  onChange: Change;
}): ReactNode {
  const kind = spec.label.toLowerCase();
  const windowed = useScope(({ catalog }) => windowOf(node, catalog) !== undefined);
  const choose = async (): Promise<void> => {
    if (windowed) return choosePhotosFor(node.id);
    const chosen = await chooseAsset(spec.holds ?? 'image');
    if (chosen) onChange(chosen);
  };
  return (
    <>
      {' '}
      <button className="button" title={`Choose a ${kind}, or drop one on the node.`} onClick={() => void choose()}>
        {!(asset && compact) && (spec.holds ? <FilePlus /> : <ImagePlus />)}
        <span>{asset?.name ?? `Choose a ${kind}`}</span>
      </button>
      {asset && windowed && compact && (
        <IconButton icon={Crop} label="Choose a part of the photo" onClick={() => void chooseWindowAgain(node)} />
      )}
      {asset && <IconButton icon={X} label={`Remove the ${kind}`} onClick={() => onChange(null)} />}
    </>
  );
}

function HistoryField({ segments, onChange }: { segments: Segment[]; onChange: Change }): ReactNode {
  const described = ({ params }: Segment): string =>
    Object.entries(params)
      .flatMap(([name, value]) => (value === false ? [] : value === true ? name : `${name} ${JSON.stringify(value)}`))
      .join(', ');
  return (
    <>
      <button className="button" onClick={() => onChange([])}>
        Forget the changes
      </button>
      <ul className="note">
        {segments.map((segment) => (
          <li key={segment.until}>
            Until step {segment.until}: {described(segment)}
          </li>
        ))}
      </ul>
    </>
  );
}

function PicksField({ picks, onChange }: { picks: StepPick[]; onChange: Change }): ReactNode {
  return (
    <button
      className="button"
      title={`At step ${picks.map(({ step }) => step + 1).join(', ')}`}
      onClick={() => onChange([])}
    >
      {picks.length === 1 ? 'Clear the pick' : `Clear ${picks.length} picks`}
    </button>
  );
}

interface Props {
  node: GraphNode;
  name: string;
  spec: ParamSpec;
  /** The value to show. By default the node's own. */
  stored?: ParamValue;
  /** The small form, on the node itself. */
  compact?: boolean;
  /** Shows the button that exposes the parameter as a control. */
  exposable?: boolean;
  onChange: Change;
}

export function ParamField({
  node,
  name,
  spec,
  stored = own(node.params, name),
  compact = false,
  exposable,
  onChange,
}: Props): ReactNode {
  const id = useId();
  // An invalid stored value is reported on the node, and the field shows the default.
  const value = accepts(spec, stored) ? stored : spec.default;
  const setting = spec.kind === 'text' && spec.namesSetting;
  const language = spec.kind === 'text' ? spec.language : undefined;
  const picks = spec.kind === 'number' && spec.picks === 'choice';
  const shown = useResults(({ previews }) => (picks ? previews.get(node.id)?.preview : undefined));
  const resolved = useResults(({ statuses }) =>
    value === 'auto' ? statuses.get(node.id)?.resolved?.[name] : undefined,
  );
  const choices = shown && 'choices' in shown ? shown.choices : undefined;
  if (spec.kind === 'files') return <FilesField node={node} compact={compact} onClear={() => onChange([])} />;
  if (picks && !choices && value === spec.default) return null;
  const recorded = spec.kind === 'history' || spec.kind === 'picks';
  if (recorded && (value as unknown[]).length === 0) return null;
  return (
    <div
      className="field nodrag"
      data-kind={language ?? (setting ? 'setting' : choices || spec.kind === 'axes' ? 'choice' : spec.kind)}
      title={language ? undefined : spec.help}
    >
      <label htmlFor={id}>{spec.label}</label>
      {choices && (
        <select id={id} value={value as number} onChange={({ target }) => onChange(Number(target.value))}>
          {choices.map((label, index) => (
            <option key={index} value={index}>
              {index}: {label}
            </option>
          ))}
        </select>
      )}
      {spec.kind === 'number' && !choices && (
        <NumberField
          id={id}
          spec={spec}
          value={value as number | string}
          resolved={resolved}
          compact={compact}
          onChange={onChange}
        />
      )}
      {spec.kind === 'choice' && (
        <select id={id} value={value as string} onChange={({ target }) => onChange(target.value)}>
          <Options labels={spec.options} />
        </select>
      )}
      {spec.kind === 'toggle' && (
        <input id={id} type="checkbox" checked={value as boolean} onChange={({ target }) => onChange(target.checked)} />
      )}
      {spec.kind === 'axes' && (
        <select
          id={id}
          value={typeof value === 'string' ? value : JSON.stringify(value)}
          onChange={({ target }) => onChange(parseParam(spec, target.value) ?? spec.default)}
        >
          <option value="true">Both ways</option>
          <option value="x">Left to right</option>
          <option value="y">Top to bottom</option>
          <option value="false">Off</option>
        </select>
      )}
      {spec.kind === 'names' && (
        <NamesField id={id} node={node} spec={spec} chosen={value as string[]} onChange={onChange} />
      )}
      {setting && <SettingField id={id} value={value as string} onChange={onChange} />}
      {language && (
        <FormulaField node={node} label={spec.label} value={value as string} compact={compact} onChange={onChange} />
      )}
      {spec.kind === 'text' && !setting && !language && (
        <TextField
          id={id}
          rows={spec.maxLength <= 60 ? 1 : compact ? 4 : 3}
          maxLength={spec.maxLength}
          value={value as string}
          onChange={onChange}
        />
      )}
      {spec.kind === 'history' && <HistoryField segments={value as Segment[]} onChange={onChange} />}
      {spec.kind === 'picks' && <PicksField picks={value as StepPick[]} onChange={onChange} />}
      {spec.kind === 'strokes' &&
        ((value as Stroke[]).length > 0 ? (
          <button className="button" onClick={() => onChange([])}>
            Clear the strokes
          </button>
        ) : (
          <span className="muted">Paint in the viewer.</span>
        ))}
      {spec.kind === 'points' && <PointsField node={node} spec={spec} points={value as number[]} onChange={onChange} />}
      {spec.kind === 'file' && (
        <FileField node={node} compact={compact} spec={spec} asset={value as AssetRef | null} onChange={onChange} />
      )}
      {exposable && !recorded && <ExposeButton node={node} name={name} spec={spec} />}
    </div>
  );
}
