import { Dices } from 'lucide-react';
import { type ReactNode, useRef, useState } from 'react';
import {
  accepts,
  expectation,
  type NumberParam,
  type ParamValue,
  parseParam,
  sidesOf,
} from '../../graph-runtime/node-api/params.ts';

interface Props {
  id: string;
  spec: NumberParam<number | 'auto'>;
  /** A number, auto, or a width and a height. */
  value: number | string;
  /** The value that the node chose for auto. */
  resolved?: ParamValue;
  compact: boolean;
  onChange: (value: ParamValue, gesture?: symbol) => void;
}

const SLIDER_STEPS = 200;

function Slider({ spec, value, onChange }: Pick<Props, 'spec' | 'onChange'> & { value: number }): ReactNode {
  const gesture = useRef<symbol>(undefined);
  const toScale = spec.logarithmic ? Math.log : Number;
  const fromScale = spec.logarithmic ? Math.exp : Number;
  const [low, high] = (spec.slider ?? [spec.min, spec.max]).map(toScale);
  const position = Math.round(((toScale(value) - low) / (high - low)) * SLIDER_STEPS);
  const shown = Number.isFinite(position) ? Math.max(0, Math.min(SLIDER_STEPS, position)) : 0;
  const valueAt = (at: number): number => {
    const exact = fromScale(low + ((high - low) * at) / SLIDER_STEPS);
    return spec.integer ? Math.round(exact) : Number(exact.toPrecision(2));
  };
  const move = (to: number): void => {
    // Several slider positions may round to one value, so an arrow key moves on until the value changes.
    const step = Math.sign(to - shown);
    while (!gesture.current && step && valueAt(to) === value && to > 0 && to < SLIDER_STEPS) to += step;
    if (valueAt(to) !== value) onChange(valueAt(to), gesture.current);
  };
  return (
    <input
      type="range"
      aria-label={`${spec.label} slider`}
      aria-valuetext={String(value)}
      max={SLIDER_STEPS}
      value={shown}
      onPointerDown={() => (gesture.current = Symbol('drag'))}
      onKeyDown={() => (gesture.current = undefined)}
      onChange={({ target }) => move(target.valueAsNumber)}
    />
  );
}

/** Commits on Enter or blur. An invalid value stays in the field, with an error message. */
export function NumberField({ id, spec, value, resolved, compact, onChange }: Props): ReactNode {
  const [draft, setDraft] = useState<{ text: string; over: Props['value']; refused: boolean }>();
  const typing = draft?.over === value ? draft : undefined;
  const commit = (): void => {
    if (!typing) return;
    const parsed = parseParam(spec, typing.text);
    setDraft(parsed === undefined ? { ...typing, refused: true } : undefined);
    if (parsed !== undefined && parsed !== value) onChange(parsed);
  };
  const automatic = value === 'auto';
  const used =
    typeof resolved === 'number' ? Number(spec.integer ? Math.round(resolved) : resolved.toPrecision(3)) : undefined;
  const amount = (automatic ? used : sidesOf(value)?.[0]) ?? Number(value);
  return (
    <>
      {!compact && !spec.seed && <Slider spec={spec} value={amount} onChange={onChange} />}
      {compact && spec.sides && <span className="muted">side, or W×H</span>}
      {spec.auto && (
        <button
          className="auto-toggle"
          aria-label={`${spec.label}: auto`}
          aria-pressed={automatic}
          title={automatic ? 'The node works it out. Type or slide to set it yourself.' : 'Let the node work it out.'}
          onClick={() => (automatic ? used !== undefined && accepts(spec, used) && onChange(used) : onChange('auto'))}
        >
          auto
        </button>
      )}
      {spec.seed && (
        <button className="button" onClick={() => onChange(1 + ((amount + Math.floor(Math.random() * 9998)) % 9999))}>
          <Dices /> Another
        </button>
      )}
      <input
        id={id}
        className="number"
        inputMode={spec.sides ? 'text' : 'decimal'}
        autoComplete="off"
        aria-invalid={typing?.refused}
        value={typing?.text ?? String(automatic ? (used ?? '') : value)}
        data-automatic={automatic && !typing}
        title={spec.sides ? 'One side, or WIDTHxHEIGHT' : undefined}
        onChange={({ target }) => setDraft({ text: target.value, over: value, refused: false })}
        onBlur={commit}
        onKeyDown={({ key }) => (key === 'Enter' ? commit() : key === 'Escape' && setDraft(undefined))}
      />
      {typing?.refused && <p role="alert">It must be {expectation(spec)}.</p>}
    </>
  );
}
