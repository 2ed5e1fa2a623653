// Gives each file the role that its name has beside the others, and groups the files into sets.
import type { ImageProperties } from '../../formats/properties.ts';
import type { MaterialMapName } from '../maps.ts';
import { type FileName, readFileNames } from './file-names.ts';
import { type Role, ROLES } from './roles.ts';

/** `name` is the path within the set. */
export type SetFile = { name: string } & Partial<ImageProperties>;

export interface Entry extends FileName {
  index: number;
  file: SetFile;
  role?: Role;
}

/** The maps that the files are sure to hold. */
export const mapsOf = (entries: Entry[]): Set<MaterialMapName> =>
  new Set(entries.flatMap(({ role }) => role?.parts.filter((part) => !part.optional).map(({ map }) => map) ?? []));

/** Some words mean different things beside different files. */
function roleOf({ term, key, file }: Entry, all: Entry[]): Role | undefined {
  if (!term) return undefined;
  const others = all.filter((other) => other.key === key && other.term?.word !== term.word);
  const has = (map: MaterialMapName): boolean =>
    others.some((other) => other.term && ROLES[other.term.role].parts.at(0)?.map === map);
  // One file alone is a photo, unless its name leaves no doubt.
  if (all.length === 1 && !term.technical) return ROLES.colour;
  if (term.word.length === 1 && others.length === 0) return undefined;
  // Albedo or alpha, and base colour or bump.
  if ((term.word === 'a' || term.word === 'b') && !has('colour')) return ROLES.colour;
  if (term.word === 'd' && has('colour') && !has('height')) return undefined;
  // Unity's shaders call the normal map _BumpMap.
  if (term.word === 'bumpmap' && has('normal')) return ROLES.bump;
  if (term.word === 'mask' && (file.alpha === false || has('roughness'))) return undefined;
  return ROLES[term.role];
}

/** The files of each set, by its name. Groups of files that have no map in common are one set. */
export function setsAmong(entries: Entry[]): Map<string, Entry[]> {
  const groups = [...new Set(entries.map(({ key }) => key))]
    .map((key) => entries.filter((entry) => entry.key === key))
    .filter((group) => mapsOf(group).size > 0)
    .sort((a, b) => mapsOf(b).size - mapsOf(a).size);
  const whole = groups.filter((group) => mapsOf(group).size > 1);
  const candidates = whole.length > 0 ? whole : groups;
  const overlap = mapsOf(candidates.flat()).size < candidates.reduce((sum, group) => sum + mapsOf(group).size, 0);
  const sets = overlap ? candidates : candidates.slice(0, 1);
  const isShared = (name: string): boolean => sets.filter(([{ set }]) => set === name).length > 1;
  const named = sets.map((group): [string, Entry[]] => {
    const [{ set, file }] = group;
    const folder = file.name.slice(0, file.name.lastIndexOf('/') + 1);
    return [(isShared(set) ? folder + set : set) || (overlap ? 'unnamed' : ''), group];
  });
  return new Map(named.sort(([a], [b]) => (a < b ? -1 : 1)));
}

export function entriesOf(files: readonly SetFile[]): Entry[] {
  const names = readFileNames(files.map(({ name }) => name));
  const parsed = files.map((file, index): Entry => ({ ...names[index], index, file }));
  return parsed.map((entry) => ({ ...entry, role: roleOf(entry, parsed) }));
}
