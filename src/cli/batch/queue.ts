// Jobs through Redis, by BullMQ. Both the photos and the results travel in the queue, so workers share no disk.
import { type ConnectionOptions, Queue, QueueEvents, Worker } from 'bullmq';
import { Redis } from 'ioredis';
import { version } from '../../../package.json';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import { InputError } from '../../ops/errors.ts';
import { say } from '../progress.ts';
import { type Job, type Outcome, outcomeSchema, type Runner } from './protocol.ts';

/** A worker of another version could give other pictures. */
const NAME = `texloom-${version}`;
/** More than there will be workers, and few enough for Redis to hold their photos. */
const IN_FLIGHT = 64;
/** A worker that has been silent for this long has lost its job to another. */
const LOCK_MS = 6000;
const DAY_SECONDS = 86_400;

async function connect(address: string): Promise<{ redis: Redis; connection: ConnectionOptions }> {
  if (!/^rediss?:\/\//.test(address) || !URL.canParse(address))
    throw new InputError('--queue takes an address such as redis://127.0.0.1:6379.');
  const redis = new Redis(address, { lazyConnect: true, maxRetriesPerRequest: null, connectTimeout: 5000 });
  // The address may hold a password, so only its host is ever shown.
  const { host } = new URL(address);
  let cause = '';
  let connected = false;
  redis.on('error', (error) => {
    if (connected) say(`The connection to ${host} was lost. Trying again.`);
    [cause, connected] = [messageOf(error), false];
  });
  try {
    await redis.connect();
    await redis.ping();
  } catch (error) {
    redis.disconnect();
    throw new InputError(`Cannot reach Redis at ${host}: ${cause || messageOf(error)}`, { cause: error });
  }
  connected = true;
  redis.on('ready', () => (connected = true));
  return { redis, connection: redis };
}

/** `batch` keeps two batches that have the same job apart. */
export async function queueRunner(address: string, batch: string): Promise<Runner> {
  const { redis, connection } = await connect(address);
  const queue = new Queue<Job, Outcome>(NAME, { connection });
  const events = new QueueEvents(NAME, { connection });
  // The connection itself reports what goes wrong.
  queue.on('error', () => undefined);
  events.on('error', () => undefined).setMaxListeners(0);
  queue.setMaxListeners(0);
  await events.waitUntilReady();
  if ((await queue.getWorkersCount().catch(() => 1)) === 0)
    say('No worker is there yet. Start one with: texloom worker --queue ADDRESS');
  const waiting = new Set<string>();
  return {
    capacity: IN_FLIGHT,
    async run(job) {
      const jobId = `${batch}-${job.id}`;
      const keep = { age: DAY_SECONDS };
      const added = await queue.add('job', job, { jobId, removeOnComplete: keep, removeOnFail: keep });
      waiting.add(jobId);
      const outcome = await added.waitUntilFinished(events).catch((error: unknown) => ({ error: messageOf(error) }));
      waiting.delete(jobId);
      await queue.remove(jobId);
      return outcomeSchema.safeParse(outcome).data ?? { error: 'The worker sent something that is no result.' };
    },
    /** Jobs that a worker has begun stay, and the next run collects them. */
    async close() {
      if (redis.status === 'ready') await Promise.allSettled([...waiting].map((id) => queue.remove(id)));
      await Promise.allSettled([events.close(), queue.close()]);
      redis.disconnect();
    },
  };
}

/** Computing happens in `runner`'s processes, so that this one is always free to show that it is alive. */
export async function work(address: string, runner: Runner, signal: AbortSignal): Promise<void> {
  const { redis, connection } = await connect(address);
  const perform = async ({ data }: { data: Job }): Promise<Outcome> => {
    say(`${data.id}: started`);
    const outcome = await runner.run(data);
    say(`${data.id}: ${'error' in outcome ? outcome.error : 'done'}`);
    return outcome;
  };
  const timing = { lockDuration: LOCK_MS, stalledInterval: LOCK_MS / 4, maxStalledCount: 3 };
  const worker = new Worker<Job, Outcome>(NAME, perform, { connection, concurrency: runner.capacity, ...timing });
  worker.on('error', () => undefined);
  say(`Waiting for jobs, ${runner.capacity} at a time.`);
  await new Promise((resolve) => signal.addEventListener('abort', resolve));
  say('Finishing the jobs under way. Ctrl-C again leaves them to another worker.');
  await worker.close();
  await runner.close();
  redis.disconnect();
}
