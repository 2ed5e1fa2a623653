// A batch's side of the queue. It polls the state of each job and hands in again what Redis has lost, so it depends on
// no message that a restart could drop.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Queue } from 'bullmq';
import type { ZodType } from 'zod';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import { say } from '../progress.ts';
import {
  EVENTS_KEY,
  EXPIRY_SECONDS,
  payloadIds,
  pollPayload,
  putRequest,
  QUEUE_NAME,
  removePayload,
  type Request,
} from './payloads.ts';
import { outcomeSchema, type Runner, weightsAnswerSchema } from './protocol.ts';
import { connect, watchForSilence, within } from './redis-connection.ts';

/** More than there will be workers, and few enough for Redis to hold their photos. */
const IN_FLIGHT = 64;
const POLL_MS = 250;
/** A job that has lost this many workers is not handed in again. */
const MAX_STARTS = 4;
const MAX_SILENCE_SECONDS = 30;
const CLEANUP_SECONDS = 10;

function parse<T>(schema: ZodType<T>, text: string): T | { error: string } {
  try {
    return schema.parse(JSON.parse(text));
  } catch {
    return { error: 'The worker sent something that is no result.' };
  }
}

/** `batch` keeps two batches that have the same job apart. */
export async function queueRunner(address: string, batch: string): Promise<Runner> {
  const { redis, host } = await connect(address);
  const queue = new Queue(QUEUE_NAME, { connection: redis });
  // The connection itself reports what goes wrong.
  queue.on('error', () => undefined).setMaxListeners(0);
  /** The answer, in JSON, to each request under way. */
  const pending = new Map<string, Promise<string>>();
  const rejecters = new Set<(error: Error) => void>();
  let closed = false;
  let silent = false;
  const endWatch = watchForSilence(redis, MAX_SILENCE_SECONDS, () => {
    silent = true;
    for (const reject of rejecters) reject(new Error(`It has not answered for ${MAX_SILENCE_SECONDS} s.`));
  });

  const remove = (id: string): Promise<unknown> => Promise.all([removePayload(redis, id), queue.remove(id)]);
  const exchange = async (id: string, request: Request): Promise<string> => {
    for (;;) {
      const { stored, queued, starts, answer } = await pollPayload(redis, id, queue.toKey(id));
      if (closed) throw new Error('The batch has ended.');
      if (answer !== null || (!queued && starts >= MAX_STARTS)) {
        await remove(id);
        return answer ?? JSON.stringify({ error: `It was begun ${starts} times, and each time its worker was lost.` });
      }
      if (!stored) await putRequest(redis, id, request);
      if (!queued && !closed) await queue.add('job', {}, { jobId: id, removeOnComplete: true, removeOnFail: true });
      await sleep(POLL_MS);
    }
  };
  const ask = (name: string, request: Request): Promise<string> => {
    const id = `${batch}-${name}`;
    // The same job may be in the batch twice.
    const answer = pending.get(id) ?? exchange(id, request).finally(() => pending.delete(id));
    pending.set(id, answer);
    return new Promise<string>((resolve, reject) => {
      rejecters.add(reject);
      void answer.then(resolve, reject).finally(() => rejecters.delete(reject));
    }).catch((cause: unknown) => {
      throw new Error(`Redis at ${host} failed: ${messageOf(cause)}`, { cause });
    });
  };
  /** The search also finds what a killed run left, and what a restart brought back from an older snapshot. */
  const removeAll = async (): Promise<void> => {
    const ids = new Set([...pending.keys(), ...(await payloadIds(redis, `${batch}-`))]);
    await Promise.all([...ids].map(remove));
    await redis.del(EVENTS_KEY);
  };

  // Some hosted servers refuse to list their clients.
  if ((await within(CLEANUP_SECONDS, queue.getWorkersCount()).catch(() => 1)) === 0)
    say('No worker is there yet. Start one with: texloom worker --queue ADDRESS');
  return {
    capacity: IN_FLIGHT,
    // The name is new each time, so that an answer left by a killed run is never taken.
    weightsOf: async (model) => parse(weightsAnswerSchema, await ask(randomUUID(), { model })),
    run: async (job) => parse(outcomeSchema, await ask(job.id, { job })),
    async close() {
      closed = true;
      endWatch();
      const removed =
        !silent &&
        (await within(CLEANUP_SECONDS, removeAll()).then(
          () => true,
          () => false,
        ));
      if (!removed) say(`What Redis still holds of this batch expires within ${EXPIRY_SECONDS / 60} minutes.`);
      redis.disconnect();
    },
  };
}
