import { closest, distance } from 'fastest-levenshtein';
import type { ParamValue } from './params.ts';

/** A button that the editor offers beside an error. */
export type Remedy = { label: string } & (
  | { kind: 'set-params'; /** `undefined` removes a parameter. */ params: Record<string, ParamValue | undefined> }
  | { kind: 'download-weights'; model: string; layer: string }
  | { kind: 'choose-weights'; model: string }
);

export interface Failure {
  message: string;
  remedies?: Remedy[];
  /** The characters of a text parameter that are at fault. */
  spot?: { param: string; start: number; end: number };
}

/** A failure with more to it than a message. */
export class NodeError extends Error {
  override name = 'NodeError';

  constructor(
    message: string,
    /** With `input`, the error belongs to the node that feeds that input, and is shown there. */
    readonly details: Omit<Failure, 'message'> & { input?: string } = {},
  ) {
    super(message);
  }
}

/** A document, or a change to one, that cannot be accepted. */
export class DocumentError extends Error {
  override name = 'DocumentError';
}

export function isFull(error: unknown): boolean {
  return error instanceof DOMException && error.name === 'QuotaExceededError';
}

export function messageOf(error: unknown): string {
  // Chromium leaves this one's message empty.
  if (isFull(error)) return "The browser's storage is full.";
  return error instanceof Error ? error.message || error.name : String(error);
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
