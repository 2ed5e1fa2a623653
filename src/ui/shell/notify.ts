import { create } from 'zustand';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import { explainLoadFailure, isLoadFailure } from './load-failure.ts';

export interface Notice {
  message: string;
  /** A problem stays until it is dismissed. A hint disappears after a while. */
  kind: 'problem' | 'hint';
  action?: { label: string; run: () => void };
  /** Offers to reload the page. A message about a part that could not be loaded always does. */
  reload?: boolean;
}

export const HINT_MS = 8000;
const MAX_LISTED = 5;

export const useNotices = create<{ notices: Notice[] }>(() => ({ notices: [] }));

export function dismiss(notice: Notice): void {
  useNotices.setState(({ notices }) => ({ notices: notices.filter((other) => other !== notice) }));
}

export function notify(notice: Notice): void {
  const loadFailure = isLoadFailure(notice.message);
  const shown = loadFailure ? { ...notice, message: explainLoadFailure(notice.message), reload: true } : notice;
  // One reload cures all load failures, so the latest stands for them.
  const isReplaced = ({ message }: Notice): boolean =>
    message === shown.message || (loadFailure && isLoadFailure(message));
  useNotices.setState(({ notices }) => ({
    notices: [...notices.filter((other) => !isReplaced(other)).slice(-3), shown],
  }));
  if (notice.kind === 'hint') setTimeout(() => dismiss(notice), HINT_MS);
}

/** Joins sentences for a notice. Past the first few, it gives only their number. */
export function summarize(sentences: string[]): string {
  const more = sentences.length - MAX_LISTED;
  return [...sentences.slice(0, MAX_LISTED), ...(more > 0 ? [`And ${more} more.`] : [])].join(' ');
}

/** Runs `work`, and shows a notice that starts with `what` if it fails. */
export async function attempt(what: string, work: () => Promise<unknown>): Promise<void> {
  try {
    await work();
  } catch (error) {
    notify({ kind: 'problem', message: `${what}: ${messageOf(error)}` });
  }
}
