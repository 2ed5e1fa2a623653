import { create } from 'zustand';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';

export interface Notice {
  message: string;
  /** A problem stays until it is dismissed. A hint disappears after a while. */
  kind: 'problem' | 'hint';
  action?: { label: string; run: () => void };
}

const HINT_MS = 8000;

export const useNotices = create<{ notices: Notice[] }>(() => ({ notices: [] }));

export function dismiss(notice: Notice): void {
  useNotices.setState(({ notices }) => ({ notices: notices.filter((other) => other !== notice) }));
}

export function notify(notice: Notice): void {
  useNotices.setState(({ notices }) => ({
    notices: [...notices.filter(({ message }) => message !== notice.message).slice(-3), notice],
  }));
  if (notice.kind === 'hint') setTimeout(() => dismiss(notice), HINT_MS);
}

/** Runs `work`, and shows a notice that starts with `what` if it fails. */
export async function attempt(what: string, work: () => Promise<unknown>): Promise<void> {
  try {
    await work();
  } catch (error) {
    notify({ kind: 'problem', message: `${what}: ${messageOf(error)}` });
  }
}
