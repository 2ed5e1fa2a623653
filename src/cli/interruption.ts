export const INTERRUPTED = 130;

/** Aborted by the first Ctrl-C or request to end. A second ends the process at once. */
export function interruption(): AbortSignal {
  const stopper = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM']) process.once(name, () => stopper.abort());
  return stopper.signal;
}
