import { closest, distance } from 'fastest-levenshtein';

/** A document, or a change to one, that cannot be accepted. */
export class DocumentError extends Error {
  override name = 'DocumentError';
}

/** A sentence that offers the nearest of `known`, or lists them. */
export function suggest(name: string, known: string[]): string {
  if (known.length === 0) return '';
  // Of two that are equally far, one with the same letters in another order is the likelier.
  const letters = (word: string): string => [...word].sort().join('');
  const nearest = closest(name, [...known.filter((word) => letters(word) === letters(name)), ...known]);
  if (distance(name, nearest) <= Math.max(2, name.length / 3)) return ` Did you mean "${nearest}"?`;
  return known.length <= 20 ? ` There are: ${known.join(', ')}.` : '';
}
