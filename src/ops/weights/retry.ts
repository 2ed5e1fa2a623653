// When a failed request is made again, and after how long.
import { InputError } from '../errors.ts';

/** The transfer failed. What has arrived is sound, and a later download may go on from it. */
export class TransferError extends InputError {}

/** The server is busy or failing; no wanted byte came; or some came and then the connection broke. */
export type FailureKind = 'status' | 'connection' | 'break';

const ATTEMPTS: Record<FailureKind, number> = { status: 8, connection: 6, break: 4 };
const FIRST_WAIT_SECONDS = 0.25;
/** A server that asks for a longer wait ends the download. */
export const MAX_WAIT_SECONDS = 300;

export interface Retry {
  /** A sentence for the user, with the cause and the wait. */
  message: string;
  seconds: number;
}

export function isRetryable(status: number): boolean {
  return status === 408 || status === 429 || status >= 500;
}

/** The seconds that `Retry-After` asks for. A date counts from the response's own, since the clocks may differ. */
export function retryAfter(headers: Pick<Headers, 'get'>): number | undefined {
  const text = headers.get('Retry-After')?.trim() ?? '';
  if (/^\d+(\.\d+)?$/.test(text)) return Math.ceil(Number(text));
  // Date.parse takes almost any text. An HTTP date starts with its weekday, and is in GMT even where it does not say so.
  const until = /^[a-z]{3}.*\d:\d\d/i.test(text) ? Date.parse(text.replace(/( GMT)?$/, ' GMT')) : NaN;
  if (Number.isNaN(until)) return undefined;
  const now = Date.parse(headers.get('Date') ?? '') || Date.now();
  return Math.max(0, Math.ceil((until - now) / 1000));
}

function sleep(seconds: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal.removeEventListener('abort', end);
      resolve();
    };
    const timer = setTimeout(end, 1000 * seconds);
    signal.addEventListener('abort', end);
    if (signal.aborted) end();
  });
}

/** Counts failures by kind, and doubles the wait with each. */
export class Backoff {
  private readonly failures = new Map<FailureKind, number>();

  constructor(
    private readonly signal: AbortSignal,
    private readonly onRetry?: (retry: Retry) => void,
  ) {}

  reset(): void {
    this.failures.clear();
  }

  /** Waits for the next attempt, or throws if there is to be none. `problem` is a sentence. */
  async wait(kind: FailureKind, problem: string, askedSeconds?: number): Promise<void> {
    const count = (this.failures.get(kind) ?? 0) + 1;
    this.failures.set(kind, count);
    const seconds = askedSeconds ?? FIRST_WAIT_SECONDS * 2 ** (count - 1);
    if (seconds > MAX_WAIT_SECONDS)
      throw new TransferError(
        `${problem} It asks for a wait of ${Math.ceil(seconds / 60)} minutes. Try again then, or choose a file.`,
      );
    if (count >= ATTEMPTS[kind]) throw new TransferError(`${problem} Try again, or choose a file.`);
    this.onRetry?.({ message: `${problem} Trying again in ${seconds} s.`, seconds });
    await sleep(seconds, this.signal);
    this.signal.throwIfAborted();
  }
}
