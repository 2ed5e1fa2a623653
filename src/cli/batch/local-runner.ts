import { type ChildProcess, fork } from 'node:child_process';
import type { Places } from '../execute.ts';
import type { Job, Outcome, Runner } from './protocol.ts';
import { weightHasher, weightsMismatch } from './weight-hashes.ts';

/** The built script is in the same folder as this file. */
const SCRIPT = 'job.js';

export function localRunner(capacity: number, settings: Places & { threads: number }): Runner {
  const idle = [] as ChildProcess[];
  const all = new Set<ChildProcess>();
  let closed = false;
  const start = (): ChildProcess => {
    const child = fork(new URL(SCRIPT, import.meta.url), [JSON.stringify(settings)], {
      execArgv: [],
      // As JSON, a large material's files together would exceed the longest string.
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    all.add(child);
    // A failure to start or to send ends in "close" too.
    return child.on('error', () => undefined).once('close', () => all.delete(child));
  };
  const compute = (job: Job): Promise<Outcome> =>
    new Promise((resolve) => {
      if (closed) return resolve({ error: 'It was stopped.' });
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
  const weightsOf = weightHasher(settings.weights);
  const run = async (job: Job): Promise<Outcome> => {
    const refusal = await weightsMismatch(job.weights, weightsOf);
    if (refusal) return refusal;
    const outcome = await compute(job);
    // The file may have been replaced while the job ran.
    return (await weightsMismatch(job.weights, weightsOf)) ?? outcome;
  };
  const close = (): Promise<void> => {
    closed = true;
    for (const child of all) child.kill('SIGKILL');
    return Promise.resolve();
  };
  return { capacity, weightsOf, run, close };
}
