import type { Observer } from '../graph-runtime/evaluation/status.ts';

/** Between lines of progress when they go to a file or a pipe. */
const LOG_INTERVAL_MS = 2000;

/** Writes progress to standard error: one changing line on a terminal, else a line now and then. */
export function progressObserver(): Observer {
  const { stderr } = process;
  const clear = '\r\x1b[K';
  let loggedAt = performance.now();
  return {
    progress(id, { done, total, perSecond, curves }) {
      const loss = curves?.curve.at(-1);
      const line = `${id}: ${done}/${total}${loss === undefined ? '' : `, loss ${loss.toPrecision(3)}`}, ${perSecond.toFixed(1)} a second`;
      if (stderr.isTTY) stderr.write(clear + line);
      else if (performance.now() - loggedAt > LOG_INTERVAL_MS) {
        loggedAt = performance.now();
        stderr.write(`${line}\n`);
      }
    },
    status() {
      if (stderr.isTTY) stderr.write(clear);
    },
  };
}
