// The corrections that result from changes in the table of a set's files.
import { MATERIAL_MAPS, type MaterialMapName } from '../maps.ts';
import { assignMaps, type Choices, MAP_NAMES, type SetFile } from './assign-maps.ts';
import { correctionText } from './corrections.ts';
import type { Part } from './roles.ts';

/** Text that means this file and this part, whatever the file's name says. */
export function explicitSource(file: string, { map, channel = 'r', invert = false }: Part): string {
  return correctionText({ file, channel: MATERIAL_MAPS[map].channels === 1 ? channel : undefined, invert });
}

/** The file at `index` gives `parts` in place of the map `replaced`, and keeps giving its other maps. */
export function withParts(
  files: readonly SetFile[],
  choices: Choices,
  index: number,
  replaced: MaterialMapName | undefined,
  parts: readonly Part[],
): Choices {
  const own = (current: Choices): Part[] => assignMaps(files, current).sources.filter(({ file }) => file === index);
  const kept = own(choices).filter(({ map, optional }) => map !== replaced && !optional);
  const next: Choices = { ...choices, ...(replaced && { [replaced]: 'auto' }) };
  for (const part of [...kept, ...parts]) next[part.map] = explicitSource(files[index].name, part);
  if (replaced && next[replaced] === 'auto' && own(next).some(({ map }) => map === replaced)) next[replaced] = 'none';
  return next;
}

/** The corrections for when the file at `index` is gone. */
export function withoutFile(files: readonly SetFile[], choices: Choices, index: number): Choices {
  const { sources } = assignMaps(files, choices);
  const rest = files.filter((_, other) => other !== index);
  const freed = MAP_NAMES.filter(
    (map) => rest.length === 0 || sources.some((source) => source.map === map && source.file === index),
  );
  return { ...choices, ...Object.fromEntries(freed.map((map) => [map, 'auto'])) };
}
