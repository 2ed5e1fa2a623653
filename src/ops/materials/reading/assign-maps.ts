// Decides which file of a set gives each map, from the files' names and headers and the user's corrections.
import { MATERIAL_MAPS, type MaterialMapName } from '../maps.ts';
import { parseCorrection } from './corrections.ts';
import { baseName } from './file-names.ts';
import { entriesOf, type Entry, mapsOf, type SetFile, setsAmong } from './find-sets.ts';
import { type NormalDirection, type Part, ROLES } from './roles.ts';

export type { SetFile };

export const MAP_NAMES = Object.keys(MATERIAL_MAPS) as MaterialMapName[];

/** For each map, a correction's text; and which of several sets to use. */
export type Choices = Partial<Record<MaterialMapName | 'set', string>>;

export interface MapSource extends Part {
  /** An index into the files. */
  file: number;
  /** Of a normal map, if its name says so. */
  direction?: NormalDirection;
}

export interface Unused {
  kind: 'unclear' | 'preview' | 'other-map' | 'other-set' | 'duplicate' | 'turned-off';
  /** A sentence about the file, without its name. */
  reason: string;
}

export interface Assignment {
  /** The set's name; empty if the files give none. */
  name: string;
  /** All the sets among the files, if there are several. */
  sets: string[];
  /** In the order of a material's maps. */
  sources: MapSource[];
  /** By index, the files that give no map. */
  unused: Map<number, Unused>;
  notes: string[];
  /** Guesses that the user should check. */
  warnings: string[];
  /** Why the set cannot be loaded like this. */
  problem?: string;
}

const labelOf = (map: MaterialMapName): string => MATERIAL_MAPS[map].label.toLowerCase();
const pixelsOf = ({ width = 0, height = 0 }: SetFile): number => width * height;

/** The names that equal `text`, or else those that hold it, in any letter case. */
function matching(names: string[], text: string): string[] {
  const lower = text.toLowerCase();
  const tests = [
    (name: string): boolean => name === text,
    (name: string): boolean => baseName(name).toLowerCase() === lower,
    (name: string): boolean => name.toLowerCase().includes(lower),
  ];
  return tests.map((test) => names.filter(test)).find((found) => found.length > 0) ?? [];
}

/** Of two files for one map, the one with the larger number at the first difference is used. */
function preference({ file, role, term, key }: Entry, part: Part, setKey: string | undefined): number[] {
  const lossy = /\.(jpe?g|webp|avif)$/i.test(file.name);
  return [
    Number(key === setKey),
    Number(!part.optional),
    Number(part.channel === undefined),
    Number(!role?.secondary),
    pixelsOf(file),
    file.bits ?? 8,
    Number(!lossy),
    role?.direction === 'opengl' ? 2 : Number(role?.direction === 'directx'),
    -(term?.rank ?? 0),
  ];
}

/** A set's colour may have no role in its name, as brick.png beside brick_normal.png. A preview has another size. */
function unnamedColour(entries: Entry[], setKey: string | undefined): Entry | undefined {
  const named = entries.filter(({ role }) => role?.parts.length);
  const unnamed = entries.filter(
    ({ role, file }) => !role && (named.length === 0 || named.some((other) => pixelsOf(other.file) === pixelsOf(file))),
  );
  return unnamed.find(({ key }) => key === setKey) ?? (unnamed.length === 1 ? unnamed[0] : undefined);
}

function whyUnused(entry: Entry, setKey: string | undefined, sources: MapSource[], entries: Entry[]): Unused {
  const { role, key, term } = entry;
  if (role === ROLES.preview || (!term && key === setKey)) return { kind: 'preview', reason: 'It is a preview.' };
  if (!role) return { kind: 'unclear', reason: 'Its name does not say which map it is.' };
  if (role.parts.length === 0) return { kind: 'other-map', reason: 'A material has no place for this kind of map.' };
  const rivals = sources.filter(({ map }) => role.parts.some((part) => part.map === map && !part.optional));
  if (rivals.length > 0) {
    const uses = rivals.map(({ map, file }) => `${labelOf(map)} comes from ${baseName(entries[file].file.name)}`);
    return { kind: 'duplicate', reason: `The ${uses.join(', and the ')}.` };
  }
  return { kind: 'turned-off', reason: `The ${role.label} is turned off.` };
}

export function assignMaps(files: readonly SetFile[], choices: Choices = {}): Assignment {
  const entries = entriesOf(files);
  const sets = setsAmong(entries);
  const several = sets.size > 1 ? [...sets.keys()] : [];
  const result: Assignment = { name: '', sets: several, sources: [], unused: new Map(), notes: [], warnings: [] };
  const chosen = several.length === 0 ? [...sets.keys()] : choices.set ? matching(several, choices.set) : [];
  if (several.length > 0 && chosen.length !== 1) {
    const asked = choices.set ? `, and "${choices.set}" does not name one of them` : '';
    const problem = `The files are of ${several.length} sets${asked}: ${several.join(', ')}. Choose one with the parameter "set".`;
    return { ...result, problem };
  }
  const setKey = sets.get(chosen[0])?.[0].key;
  const members = entries.filter(({ key }) => several.length === 0 || key === setKey);
  result.name = chosen.at(0) ?? (files.length === 1 ? entries[0].set : '');

  const corrections = MAP_NAMES.map((map) => {
    const correction = parseCorrection(choices[map] ?? '');
    if (correction.file === 'auto' || correction.file === 'none') return { map, ...correction, entry: undefined };
    const [found = []] = [members, entries]
      .map((among) => among.map(({ file }) => file.name))
      .map((among) => matching(among, correction.file))
      .filter(({ length }) => length > 0);
    const fault = found.length > 1 ? `which fits ${found.join(' and ')}` : 'and no file of the set is called so';
    if (found.length !== 1) result.problem ??= `The ${labelOf(map)} is to come from "${correction.file}", ${fault}.`;
    return { map, ...correction, entry: entries.find(({ file }) => found.length === 1 && file.name === found[0]) };
  });
  // A file of one data map that the user gave another role no longer has its own.
  const isReassigned = ({ index, role }: Entry): boolean => {
    const given = corrections.filter(({ entry, channel }) => entry?.index === index && channel !== 'a');
    const [own, ...others] = role?.parts.filter((part) => !part.optional) ?? [];
    return (
      given.length > 0 && others.length === 0 && own?.map !== 'colour' && !given.some(({ map }) => map === own?.map)
    );
  };
  const free = members.filter((entry) => !isReassigned(entry));
  const guess = mapsOf(members).has('colour') ? undefined : unnamedColour(free, setKey);
  if (guess) guess.role = ROLES.colour;

  for (const { map, file, entry, channel, invert } of corrections) {
    const offers = free
      .flatMap((other) => other.role?.parts.map((part) => ({ entry: other, part })) ?? [])
      .filter(({ part }) => part.map === map)
      .map((offer) => ({ ...offer, order: preference(offer.entry, offer.part, setKey) }))
      .sort((a, b) => b.order.map((value, i) => value - a.order[i]).find(Boolean) ?? 0);
    // An alpha channel holds a map by custom only in a file that is in use.
    const isInUse = ({ index }: Entry): boolean =>
      result.sources.some((source) => source.file === index) || map !== 'alpha';
    const usable = offers.filter(
      (offer) =>
        (offer.part.channel !== 'a' || offer.entry.file.alpha !== false) &&
        (!offer.part.optional || isInUse(offer.entry)),
    );
    const own: Part = entry?.role?.parts.find((part) => part.map === map && !part.optional) ?? { map };
    const offer = file === 'auto' ? usable.at(0) : entry && { entry, part: own };
    const lost = file === 'auto' && !offer && offers.find(({ part }) => !part.optional);
    if (lost) result.warnings.push(`${baseName(lost.entry.file.name)} has no alpha channel, so it gives no ${map}.`);
    if (!offer) continue;
    const name = baseName(offer.entry.file.name);
    const single = MATERIAL_MAPS[map].channels === 1;
    if (channel && !single) result.problem ??= `The ${labelOf(map)} has three channels, so none can be picked for it.`;
    if (invert && map === 'normal')
      result.problem ??= 'A normal map cannot be inverted. To flip its green, set the parameter "normalDirection".';
    result.sources.push({
      map,
      file: offer.entry.index,
      channel: single ? (channel ?? offer.part.channel) : undefined,
      // With a channel, the correction says all. Without one, it changes what the name says.
      invert: invert !== (!channel && offer.part.invert === true),
      optional: offer.part.optional && !channel,
      direction: map === 'normal' ? offer.entry.role?.direction : undefined,
    });
    if (file !== 'auto') continue;
    if (offer.entry === guess && map === 'colour' && files.length > 1)
      result.warnings.push(`No name says which file is the colour, so ${name} is taken for it.`);
    else if (setKey !== undefined && offer.entry.key !== setKey && !offer.part.optional)
      result.notes.push(`The ${labelOf(map)} comes from ${name}, although it is not named like the others.`);
    const packed = usable.find((other) => other.part.channel && !other.part.optional && !offer.part.channel);
    if (packed)
      result.notes.push(`The ${labelOf(map)} comes from ${name}, not from ${baseName(packed.entry.file.name)}.`);
  }

  for (const entry of entries.filter(({ index }) => !result.sources.some(({ file }) => file === index))) {
    const unused: Unused = members.includes(entry)
      ? whyUnused(entry, setKey, result.sources, entries)
      : { kind: 'other-set', reason: `It is not of the set ${result.name}.` };
    result.unused.set(entry.index, unused);
  }
  if (files.length > 0 && result.sources.every(({ optional }) => optional)) {
    const unclear = entries.filter(({ index }) => result.unused.get(index)?.kind === 'unclear');
    const listed = unclear.slice(0, 8).map(({ file }) => baseName(file.name));
    result.problem ??=
      unclear.length > 0
        ? `No map can be told from the names ${listed.join(', ')}${unclear.length > 8 ? '…' : ''}. Give the files their roles, or end their names as in _color and _normal.`
        : 'None of the files is used as a map. Give one a role.';
  }
  return result;
}

/** What the user should know of the files that are not used. Each whose role is unclear has a warning. */
export function reportUnused(
  files: readonly SetFile[],
  { unused, name }: Assignment,
): Pick<Assignment, 'notes' | 'warnings'> {
  const namesOf = (kind: Unused['kind']): string[] =>
    [...unused].filter(([, why]) => why.kind === kind).map(([index]) => baseName(files[index].name));
  const listing = (kind: Unused['kind'], start: string, end = ''): string[] =>
    namesOf(kind).length > 0 ? [`${start}: ${namesOf(kind).join(', ')}.${end}`] : [];
  const duplicates = [...unused]
    .filter(([, { kind }]) => kind === 'duplicate')
    .map(([index, { reason }]) => `${baseName(files[index].name)} is passed over. ${reason}`);
  return {
    notes: [
      ...duplicates,
      ...listing('preview', 'Passed over as a preview'),
      ...listing('other-map', 'Passed over, as a material has no such map'),
      ...(namesOf('other-set').length > 0 ? [`Only the files of the set ${name} are used.`] : []),
    ],
    warnings: listing('unclear', 'Not used, as the role is unclear', ' Give a role in the table, or with --set.'),
  };
}
