import { type Port, portOf } from '../../../graph-runtime/node-api/define.ts';
import { plainStorage, textFile, type WireType } from '../../../graph-runtime/values/wire-type.ts';
import { pageOf } from '../../../ops/automata/page.ts';
import { InputError } from '../../../ops/errors.ts';
import { writeModel } from './model-file.ts';
import { modelPreview, type ModelPreview } from './preview.ts';
import type { Model } from './value.ts';

export const modelType: WireType<Model, ModelPreview> = {
  id: 'model',
  colour: { light: '#5f9a1f', dark: '#9fd65c' },
  shape:
    'polygon(35% 0, 65% 0, 65% 35%, 100% 35%, 100% 65%, 65% 65%, 65% 100%, 35% 100%, 35% 65%, 0 65%, 0 35%, 35% 35%)',
  storage: plainStorage(),
  preview: modelPreview,
  ending: ({ format }) => (format === 'page' ? 'html' : 'texloom-model.json'),
  file(value) {
    if (value.kind !== 'automaton' && value.kind !== 'sine') throw new InputError('A part of a model cannot be saved.');
    return value.kind === 'automaton' && value.pageSize
      ? textFile('html', 'text/html', pageOf(value, value.pageSize))
      : textFile('texloom-model.json', 'application/json', writeModel(value));
  },
};

/** A model of one of the given kinds. */
export function model<Kind extends Model['kind']>(
  label: string,
  ...kinds: Kind[]
): Port<Extract<Model, { kind: Kind }>> {
  // A Model node can give either kind of generator, so the wire alone does not settle it.
  const adapt = (value: unknown): Extract<Model, { kind: Kind }> => {
    const { kind } = value as Model;
    if (kinds.includes(kind as Kind)) return value as Extract<Model, { kind: Kind }>;
    throw new InputError(`"${label}" takes a model of the kind ${kinds.join(' or ')}, and this one is ${kind}.`);
  };
  return { ...(portOf(modelType, label) as Port<never>), kinds, adapt };
}
