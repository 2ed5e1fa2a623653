// The Material node's work on a set of files.
import type { RunContext } from '../../../graph-runtime/node-api/define.ts';
import { NodeError, type QuickFix } from '../../../graph-runtime/node-api/errors.ts';
import type { Host } from '../../../graph-runtime/node-api/host.ts';
import type { ListedFile } from '../../../graph-runtime/node-api/params.ts';
import { MATERIAL_MAPS } from '../../../ops/materials/maps.ts';
import { assignMaps, type Choices, reportUnused } from '../../../ops/materials/reading/assign-maps.ts';
import { explicitSource } from '../../../ops/materials/reading/edit-choices.ts';
import { type LoadOptions, loadSet } from '../../../ops/materials/reading/load-set.ts';
import { NORMAL_DIRECTIONS } from '../../../ops/materials/reading/roles.ts';
import type { Image } from '../../../ops/values.ts';

const MAX_OFFERED_SETS = 4;

type Params = Choices & Pick<LoadOptions, 'maxSize' | 'normalDirection'> & { files: readonly ListedFile[] };

export async function readMaps(params: Params, context: RunContext<Host, unknown, never>): Promise<Image> {
  const { files, maxSize, normalDirection } = params;
  const assignment = assignMaps(files, params);
  if (assignment.problem) {
    const quickFixes = (assignment.name ? [] : assignment.sets.slice(0, MAX_OFFERED_SETS)).map((set): QuickFix => ({
      kind: 'set-params',
      label: `Use ${set}`,
      params: { set },
    }));
    throw new NodeError(assignment.problem, { quickFixes });
  }
  const unused = reportUnused(files, assignment);
  const notes: string[] = [];
  for (const text of [...assignment.warnings, ...unused.warnings]) context.warn(text);
  const { image, sources, normals } = await loadSet(files, assignment.sources, {
    maxSize,
    normalDirection,
    decode: (file, reading) => context.loaded.readImage(files[file].hash, reading, 'once'),
    note: (text) => notes.push(text),
    warn: (text) => context.warn(text),
  });
  const maps = sources.map(({ map }) => MATERIAL_MAPS[map].label.toLowerCase());
  const direction = normals ? `Normals are read as ${NORMAL_DIRECTIONS[normals.direction]}, ${normals.reason}. ` : '';
  const passedOver = [...assignment.notes, ...unused.notes].join(' ');
  for (const text of [`${direction}Maps: ${maps.join(', ')}.`, ...notes, passedOver]) if (text) context.note(text);
  if (!sources.some(({ map }) => map === 'colour')) context.warn('The set has no colour map.');
  for (const source of sources) context.resolved(source.map, explicitSource(files[source.file].name, source));
  context.resolved('set', assignment.name);
  if (normals) context.resolved('normalDirection', { ...normals });
  return image;
}
