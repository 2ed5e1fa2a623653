import { Redis } from 'ioredis';
import { messageOf } from '../../graph-runtime/node-api/errors.ts';
import { InputError } from '../../ops/errors.ts';
import { say } from '../progress.ts';

const CONNECT_SECONDS = 10;
const RECONNECT_MS = 500;

export interface Connection {
  /** It reconnects without end, and its commands wait meanwhile. */
  redis: Redis;
  /** The address may hold a password, so only this is ever shown. */
  host: string;
}

/** Rejects if `work` takes longer. */
export async function within<T>(seconds: number, work: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`It gave no answer in ${seconds} s.`)), 1000 * seconds);
  });
  return Promise.race([work, late]).finally(() => clearTimeout(timer));
}

export async function connect(address: string): Promise<Connection> {
  if (!/^rediss?:\/\//.test(address) || !URL.canParse(address))
    throw new InputError('--queue takes an address such as redis://127.0.0.1:6379.');
  const redis = new Redis(address, {
    lazyConnect: true,
    maxRetriesPerRequest: null,
    connectTimeout: 5000,
    retryStrategy: () => RECONNECT_MS,
  });
  const { host } = new URL(address);
  let cause = '';
  redis.on('error', (error) => (cause = messageOf(error)));
  try {
    await within(
      CONNECT_SECONDS,
      redis.connect().then(() => redis.ping()),
    );
  } catch (error) {
    redis.disconnect();
    throw new InputError(`Cannot reach Redis at ${host}: ${cause || messageOf(error)}`, { cause: error });
  }
  let connected = true;
  redis.on('reconnecting', () => {
    if (connected) say(`The connection to ${host} was lost. Trying again.`);
    connected = false;
  });
  redis.on('ready', () => {
    if (!connected) say(`Connected to ${host} again.`);
    connected = true;
  });
  return { redis, host };
}

/**
 * Calls `onSilence` once Redis has sent nothing for `seconds`, whether it is gone or only does not answer. Ticks are
 * counted, not the clock, so time that this machine spends asleep is left out. Returns a function that ends the watch.
 */
export function watchForSilence(redis: Redis, seconds: number, onSilence: () => void): () => void {
  let silentFor = 0;
  let bytesRead = 0;
  const timer = setInterval(() => {
    const ready = redis.status === 'ready';
    silentFor = ready && redis.stream.bytesRead !== bytesRead ? 0 : silentFor + 1;
    bytesRead = redis.stream.bytesRead;
    if (silentFor >= seconds) onSilence();
    else if (ready) redis.ping().catch(() => undefined);
  }, 1000);
  return () => clearInterval(timer);
}
