import type { ReactNode } from 'react';
import { MATERIAL_MAPS, type MaterialMapName } from '../../ops/materials/maps.ts';
import { MAP_NAMES } from '../../ops/materials/reading/assign-maps.ts';
import { type ChannelName, type Part, ROLES } from '../../ops/materials/reading/roles.ts';
import { Options } from '../widgets/Options.tsx';

/** Roles that stand for an inverted map, or for several. */
const COMBINED = {
  gloss: 'Gloss, as roughness',
  orm: 'Packed: ORM or ARM',
  rma: 'Packed: RMA',
  mra: 'Packed: MRA',
  maskMap: 'Packed: mask map',
} satisfies Partial<Record<keyof typeof ROLES, string>>;

const MAP_LABELS = Object.fromEntries(MAP_NAMES.map((map) => [map, MATERIAL_MAPS[map].label]));
const CHANNEL_LABELS: Record<ChannelName, string> = { r: 'R', g: 'G', b: 'B', a: 'A' };

interface Props {
  /** The file's name, for labels. */
  file: string;
  /** None for a file that is not used, and for a map that is being added. */
  part?: Part;
  /** What the file gives in place of `part`. */
  onChange: (parts: readonly Part[]) => void;
  children?: ReactNode;
}

/** One map that a file gives: its role, and its channel and inversion where those apply. */
export function MapFields({ file, part, onChange, children }: Props): ReactNode {
  const choose = (value: string): void => {
    if (value in COMBINED) return onChange(ROLES[value as keyof typeof COMBINED].parts);
    onChange(value ? [{ map: value as MaterialMapName, channel: part?.channel }] : []);
  };
  const of = part && `${MAP_LABELS[part.map].toLowerCase()} in ${file}`;
  return (
    <div className="map-fields">
      <select aria-label={`Role of ${file}`} value={part?.map ?? ''} onChange={({ target }) => choose(target.value)}>
        <option value="">Not used</option>
        <Options labels={MAP_LABELS} />
        <Options labels={COMBINED} />
      </select>
      {part && MATERIAL_MAPS[part.map].channels === 1 && (
        <select
          aria-label={`Channel of the ${of}`}
          title="The channel. A grey file is the same in R, G and B."
          value={part.channel ?? 'r'}
          onChange={({ target }) => onChange([{ ...part, channel: target.value as ChannelName }])}
        >
          <Options labels={CHANNEL_LABELS} />
        </select>
      )}
      {part && part.map !== 'normal' && (MATERIAL_MAPS[part.map].channels === 1 || part.invert) && (
        <label>
          <input
            type="checkbox"
            aria-label={`Invert the ${of}`}
            checked={part.invert ?? false}
            onChange={({ target }) => onChange([{ ...part, invert: target.checked }])}
          />
          Invert
        </label>
      )}
      {children}
    </div>
  );
}
