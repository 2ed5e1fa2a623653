import { type Port, portOf } from '../../../graph-runtime/node-api/define.ts';
import { plainStorage, type WireType } from '../../../graph-runtime/values/wire-type.ts';
import type { PartPreview } from './drawing.ts';
import type { Part } from './value.ts';

export const partType: WireType<Part, PartPreview> = {
  id: 'part',
  colour: { light: '#5561d6', dark: '#98a1f7' },
  shape: 'polygon(0 0, 100% 0, 100% 45%, 45% 45%, 45% 100%, 0 100%)',
  storage: plainStorage(),
  preview: async (value) => (await import('./diagrams.ts')).partPreview(value),
};

export function part<Kind extends Part['kind']>(label: string, kind: Kind): Port<Extract<Part, { kind: Kind }>> {
  return { ...(portOf(partType, label) as Port<never>), kinds: [kind] };
}
