import type { ParamValue } from './params.ts';

/** A button that the editor offers beside an error. */
export type QuickFix = { label: string } & (
  | { kind: 'set-params'; /** `undefined` removes a parameter. */ params: Record<string, ParamValue | undefined> }
  | { kind: 'download-weights'; model: string; layer: string }
  | { kind: 'choose-weights'; model: string }
);

export interface Failure {
  message: string;
  quickFixes?: QuickFix[];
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

export function isFull(error: unknown): boolean {
  return error instanceof DOMException && error.name === 'QuotaExceededError';
}

export function messageOf(error: unknown): string {
  // Chromium leaves this one's message empty.
  if (isFull(error)) return "The browser's storage is full.";
  return error instanceof Error ? error.message || error.name : String(error);
}
