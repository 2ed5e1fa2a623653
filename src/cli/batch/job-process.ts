// A child process that computes one job at a time. If a job crashes it, only that job fails.
import { loadDocument } from '../../graph-runtime/document/load.ts';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import { cacheIn, execute, type Places } from '../execute.ts';
import { startThreads } from '../threads.ts';
import type { Job, Outcome } from './protocol.ts';

const { threads, weights, cache: folder } = JSON.parse(process.argv[2]) as Places & { threads: number };
const cache = cacheIn(folder);
const ready = startThreads(threads, import.meta.url);

async function perform({ document }: Job): Promise<Outcome> {
  const start = performance.now();
  const files = [] as { name: string; base64: string }[];
  try {
    await ready;
    const { notes } = await execute(await loadDocument(document), {
      cache,
      weights,
      onFiles: (_, made) =>
        made.forEach(({ name, pieces }) => files.push({ name, base64: Buffer.concat(pieces).toString('base64') })),
    });
    return { files, notes, ms: Math.round(performance.now() - start) };
  } catch (error) {
    return { error: messageOf(error) };
  }
}

process.on('message', (job: Job) => void perform(job).then((outcome) => process.send?.(outcome)));
process.on('disconnect', () => process.exit());
// SIGINT goes to the whole process group. Only the parent handles it.
process.on('SIGINT', () => undefined);
