// The files that a material can be saved as, and their names.
import { MATERIAL_MAPS, type MaterialMapName } from '../maps.ts';
import { isZip, type ZipKind } from './engines.ts';

/** One map as a PNG, the .glb, or a zip. */
export type MaterialPart = MaterialMapName | 'glb' | ZipKind;

/** In code points. A zip's name, which also holds a node's id, then stays within a disk's 255 bytes. */
const MAX_NAME_LENGTH = 48;

/** The maps that are a file of their own. Opacity is the colour's alpha, unless there is no colour. */
export function savedMaps(names: readonly string[]): MaterialMapName[] {
  return (Object.keys(MATERIAL_MAPS) as MaterialMapName[]).filter(
    (map) => names.includes(map) && !(map === 'alpha' && names.includes('colour')),
  );
}

export function fileTypeOf(part: MaterialPart): { ending: string; type: string } {
  if (part === 'glb') return { ending: 'glb', type: 'model/gltf-binary' };
  return isZip(part) ? { ending: 'zip', type: 'application/zip' } : { ending: 'png', type: 'image/png' };
}

/** What a part is called in a file's name. */
export function wordFor(part: MaterialPart): string {
  return part === 'glb' ? 'material' : part === 'alpha' ? 'opacity' : part;
}

/** Only letters, digits, `_` and inner `-`, so it is safe in a path, an engine's asset name and a quoted string. */
export function safeStem(text: string): string {
  const words = text.normalize().replace(/[^\p{L}\p{M}\p{N}_-]+/gu, '_');
  return (
    [...words.replace(/^[_-]+/, '')]
      .slice(0, MAX_NAME_LENGTH)
      .join('')
      .replace(/[_-]+$/, '') || 'material'
  );
}
