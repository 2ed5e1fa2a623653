// A worker's side of the queue.
import { once } from 'node:events';
import { Worker } from 'bullmq';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import { formatBytes, InputError } from '../../ops/errors.ts';
import { say } from '../progress.ts';
import { EVENTS_KEY, putAnswer, QUEUE_NAME, type Request, takeRequest } from './payloads.ts';
import type { Outcome, Runner, WeightsAnswer } from './protocol.ts';
import { connect, watchForSilence } from './redis-connection.ts';

/** A worker that has been silent for this long has lost its job to another. */
const LOCK_MS = 6000;
const TIMING = { lockDuration: LOCK_MS, stalledInterval: LOCK_MS / 4, maxStalledCount: 3, runRetryDelay: 1000 };
/** How long a worker that was told to stop waits for a Redis that is away. */
const MAX_SILENCE_SECONDS = 5;

/** Below both the longest string and Redis's largest value. */
const MAX_ANSWER_LENGTH = 500e6;

function withinLimit(outcome: Outcome): Outcome {
  const length = 'files' in outcome ? outcome.files.reduce((sum, { base64 }) => sum + base64.length, 0) : 0;
  if (length <= MAX_ANSWER_LENGTH) return outcome;
  const [size, limit] = [length, MAX_ANSWER_LENGTH].map((characters) => formatBytes(0.75 * characters));
  return { error: `Its files take ${size}, and the queue carries ${limit} for a job. Run it without --queue.` };
}

async function answerTo(request: Request, runner: Runner): Promise<Outcome | WeightsAnswer> {
  if ('model' in request) return runner.weightsOf(request.model);
  const { job } = request;
  say(`${job.id}: started`);
  const outcome = withinLimit(await runner.run(job));
  say(`${job.id}: ${'error' in outcome ? outcome.error : 'done'}`);
  return outcome;
}

/** Computing happens in `runner`'s processes, so that this one is always free to show that it is alive. */
export async function work(address: string, runner: Runner, signal: AbortSignal): Promise<void> {
  const { redis, host } = await connect(address);
  const perform = async ({ id = '' }: { id?: string }): Promise<void> => {
    const request = await takeRequest(redis, id);
    if (request) await putAnswer(redis, id, await answerTo(request, runner));
  };
  const worker = new Worker(QUEUE_NAME, perform, {
    connection: redis,
    concurrency: runner.capacity,
    ...TIMING,
  });
  // A job may end after its batch has, and then no one else would remove its events.
  const removeEvents = (): void => void redis.del(EVENTS_KEY).catch(() => undefined);
  worker.on('completed', removeEvents).on('drained', removeEvents);
  worker.on('failed', (_, error) => {
    say(`A job could not be fetched or handed back: ${error.message}`);
    removeEvents();
  });
  // The connection itself reports what goes wrong.
  worker.on('error', () => undefined);
  // BullMQ opens a second connection. If that fails at first, its worker never takes a job, even once Redis is back.
  try {
    await worker.waitUntilReady();
  } catch (cause) {
    worker.close(true).catch(() => undefined);
    redis.disconnect();
    throw new InputError(`Cannot reach Redis at ${host}: ${messageOf(cause)}`, { cause });
  }
  say(`Waiting for jobs, ${runner.capacity} at a time.`);
  if (!signal.aborted) await once(signal, 'abort');
  say('Finishing the jobs under way. Ctrl-C again leaves them to another worker.');
  // BullMQ cannot close a worker while Redis is away.
  const endWatch = watchForSilence(redis, MAX_SILENCE_SECONDS, () => {
    say('Redis does not answer, so the jobs under way are left to another worker.');
    void runner.close().then(() => process.exit(1));
  });
  await worker.close();
  endWatch();
  await runner.close();
  redis.disconnect();
}
