import { type ChildProcess, fork } from 'node:child_process';
import type { Places } from '../execute.ts';
import type { Job, Outcome, Runner } from './protocol.ts';

/** The built script is in the same folder as this file. */
const SCRIPT = 'job.js';

export function localRunner(capacity: number, settings: Places & { threads: number }): Runner {
  const idle = [] as ChildProcess[];
  const all = new Set<ChildProcess>();
  const start = (): ChildProcess => {
    const child = fork(new URL(SCRIPT, import.meta.url), [JSON.stringify(settings)], {
      execArgv: [],
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    all.add(child);
    // A failure to start or to send ends in "close" too.
    return child.on('error', () => undefined).once('close', () => all.delete(child));
  };
  const run = (job: Job): Promise<Outcome> =>
    new Promise((resolve) => {
      const spare = idle.pop();
      const child = spare?.connected ? spare : start();
      const died = (code: number | null, signal: string | null): void =>
        resolve({ error: `Its process ended (${signal ?? `code ${code}`}), perhaps for lack of memory.` });
      child.once('close', died).once('message', (outcome: Outcome) => {
        idle.push(child.off('close', died));
        resolve(outcome);
      });
      child.send(job);
    });
  return { capacity, run, close: () => Promise.resolve(all.forEach((child) => child.kill('SIGKILL'))) };
}
