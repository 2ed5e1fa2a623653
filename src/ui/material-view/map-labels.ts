import { own } from '../../graph-runtime/node-api/spec.ts';
import { MATERIAL_MAPS } from '../../ops/materials/maps.ts';

export function mapLabel(name: string): string {
  return own(MATERIAL_MAPS, name)?.label ?? name;
}

/** Whether an image has maps that its picture does not show. The picture shows the first, and any opacity. */
export function hasFurtherMaps(maps: string[]): boolean {
  return maps.slice(1).some((name) => name !== 'alpha');
}
