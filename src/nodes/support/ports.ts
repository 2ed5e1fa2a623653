import type { Objective, Port } from '../../graph-runtime/define.ts';
import { InputError } from '../../ops/errors.ts';
import { asFeatures } from '../../ops/features/layers.ts';
import type { Field } from '../../ops/fields/field.ts';
import type { Pattern } from '../../ops/photo/pattern.ts';
import type { Features, Frames, Image, Loss, Model, Network } from '../../ops/values.ts';

export function image(label = 'Image'): Port<Image> {
  return { type: 'image', label };
}

/** As an input it also takes a picture, as one layer. */
export function features(label = 'Features'): Port<Features> {
  return {
    type: 'features',
    label,
    also: ['image'],
    derived: true,
    adapt: (value) => asFeatures(value as Features | Image),
  };
}

/** The same, for an input that is mostly given a picture. */
export function imageOrFeatures(): Port<Features> {
  return { ...features('Image'), type: 'image', also: ['features'] };
}

export function field(label = 'Field'): Port<Field> {
  return { type: 'field', label };
}

export function pattern(label = 'Pattern'): Port<Pattern> {
  return { type: 'pattern', label };
}

export function network(label = 'Network'): Port<Network> {
  return { type: 'network', label };
}

export function loss(label = 'Loss'): Port<Loss> {
  return { type: 'loss', label, finite: true, derived: true };
}

export function amount(label = 'Amount'): Port<number> {
  return { type: 'number', label };
}

export function frames(label = 'Frames'): Port<Frames> {
  return { type: 'frames', label };
}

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
  return { type: 'model', label, kinds, adapt };
}

/** A solver's loss input. */
export function objective(label = 'Loss'): Port<Objective<Image, Loss>> {
  return { type: 'loss', label, objective: true };
}

export function optional<T>(port: Port<T>): Port<T | undefined> {
  return { ...port, optional: true };
}

export function constant<T>(port: Port<T>): Port<T> {
  return { ...port, constant: true };
}
