import type { Observer } from '../graph-runtime/evaluation/status.ts';

/** Between lines of progress when they go to a file or a pipe. */
const LOG_INTERVAL_MS = 2000;

const BAR_WIDTH = 24;

/** One line on standard error. Control characters from a file or its name cannot reach the terminal. */
export function say(line: string): void {
  process.stderr.write(`${line.replace(/[\s\p{Cc}]+/gu, ' ').trim()}\n`);
}

/** On standard error: one changing line on a terminal, else a line now and then. */
export class ProgressBar {
  private loggedAt = performance.now();

  show(share: number, text: string): void {
    const { stderr } = process;
    const bar = '#'.repeat(Math.round(BAR_WIDTH * Math.min(1, share))).padEnd(BAR_WIDTH, '-');
    if (stderr.isTTY) stderr.write(`\r\x1b[K${`[${bar}] ${text}`.slice(0, (stderr.columns || 80) - 1)}`);
    else if (performance.now() - this.loggedAt > LOG_INTERVAL_MS) {
      this.loggedAt = performance.now();
      say(text);
    }
  }

  clear(): void {
    if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  }

  say(line: string): void {
    this.clear();
    say(line);
  }
}

export function progressObserver(): Observer {
  const bar = new ProgressBar();
  return {
    progress(id, { done, total, perSecond, curves }) {
      const loss = curves?.curve.at(-1);
      bar.show(
        done / (total || 1),
        `${id}: ${done}/${total}${loss === undefined ? '' : `, loss ${loss.toPrecision(3)}`}, ${perSecond.toFixed(1)} a second`,
      );
    },
    status: () => bar.clear(),
  };
}
