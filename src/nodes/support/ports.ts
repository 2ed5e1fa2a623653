import type { Objective, Port } from '../../graph-runtime/define.ts';
import type { Features, Image, Loss, Network } from '../../ops/values.ts';

export function image(label = 'Image'): Port<Image> {
  return { type: 'image', label };
}

export function features(label = 'Features'): Port<Features> {
  return { type: 'features', label };
}

export function network(label = 'Network'): Port<Network> {
  return { type: 'network', label };
}

export function loss(label = 'Loss'): Port<Loss> {
  return { type: 'loss', label, finite: true };
}

/** A solver's loss input. */
export function objective(label = 'Loss'): Port<Objective<Image, Loss>> {
  return { type: 'loss', label, objective: true };
}

export function optional<T>(port: Port<T>): Port<T | undefined> {
  return { ...port, optional: true };
}
