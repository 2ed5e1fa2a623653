import type { MaterialMapName } from '../../ops/materials/maps.ts';

export const MATERIAL_OUTPUT = 'material-output';

/** What a Material output's files depend on beside its image. */
export interface MaterialOptions {
  /** The source's name, safe in a file's. */
  name: string;
  bitDepth: 'auto' | 8 | 16;
  /** The maps that a Material node read from a file of more than 8 bits. */
  deepMaps: MaterialMapName[];
}
