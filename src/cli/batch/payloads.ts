// What batches and workers keep in Redis. BullMQ hands out only ids, since it copies results into its event stream and
// lets no job expire. The photos and the results are in one hash for each id, which expires unless its batch renews it.
import type { Redis } from 'ioredis';
import { version } from '../../../package.json';
import type { Job } from './protocol.ts';

/** A worker of another version could give other pictures. The last number is that of this layout. */
export const QUEUE_NAME = `texloom-${version}-2`;
/** BullMQ writes each job's id and state here. Nothing reads them. */
export const EVENTS_KEY = `bull:${QUEUE_NAME}:events`;
export const EXPIRY_SECONDS = 300;

/** A job to compute, or the question of which weights the worker has for a model. */
export type Request = { job: Job } | { model: string };

const PREFIX = `${QUEUE_NAME}:payload:`;

// Each script is atomic, so no hash is ever without its expiry, and a worker never brings back one that was removed.
const PUT = `redis.call('HSET', KEYS[1], 'request', ARGV[1])
  redis.call('EXPIRE', KEYS[1], ARGV[2])`;
const TAKE = `local request = redis.call('HGET', KEYS[1], 'request')
  if request then redis.call('HINCRBY', KEYS[1], 'starts', 1) end
  return request`;
const ANSWER = `if redis.call('EXISTS', KEYS[1]) == 1 then
    redis.call('HSET', KEYS[1], 'answer', ARGV[1])
    redis.call('HDEL', KEYS[1], 'request')
  end`;
const POLL = `return {
    redis.call('EXPIRE', KEYS[1], ARGV[1]),
    redis.call('EXISTS', KEYS[2]),
    redis.call('HGET', KEYS[1], 'starts'),
    redis.call('HGET', KEYS[1], 'answer'),
  }`;

export interface PayloadState {
  stored: boolean;
  /** BullMQ has the id, waiting or with a worker. */
  queued: boolean;
  /** How often a worker has begun it. */
  starts: number;
  /** In JSON. */
  answer: string | null;
}

export async function putRequest(redis: Redis, id: string, request: Request): Promise<void> {
  await redis.eval(PUT, 1, PREFIX + id, JSON.stringify(request), EXPIRY_SECONDS);
}

/** Undefined if it has been answered, or its batch has ended. */
export async function takeRequest(redis: Redis, id: string): Promise<Request | undefined> {
  const text = await redis.eval(TAKE, 1, PREFIX + id);
  return typeof text === 'string' ? (JSON.parse(text) as Request) : undefined;
}

export async function putAnswer(redis: Redis, id: string, answer: object): Promise<void> {
  await redis.eval(ANSWER, 1, PREFIX + id, JSON.stringify(answer));
}

/** Also renews the expiry. `jobKey` is BullMQ's key for the id. */
export async function pollPayload(redis: Redis, id: string, jobKey: string): Promise<PayloadState> {
  const reply = await redis.eval(POLL, 2, PREFIX + id, jobKey, EXPIRY_SECONDS);
  const [stored, queued, starts, answer] = reply as [number, number, string | null, string | null];
  return { stored: stored === 1, queued: queued === 1, starts: Number(starts), answer };
}

export async function removePayload(redis: Redis, id: string): Promise<void> {
  await redis.del(PREFIX + id);
}

/** The ids that start with `start`, which must hold no wildcard. */
export async function payloadIds(redis: Redis, start: string): Promise<string[]> {
  const pages = redis.scanStream({ match: `${PREFIX}${start}*`, count: 1000 }) as AsyncIterable<string[]>;
  const ids: string[] = [];
  for await (const keys of pages) ids.push(...keys.map((key) => key.slice(PREFIX.length)));
  return ids;
}
