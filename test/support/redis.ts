import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { Redis } from 'ioredis';
import { workFolder } from './cli.ts';
import { PATIENCE } from './editor.ts';

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** A Redis of the test's own on loopback, with workers for it. It saves only when told to. */
export async function ownRedis({ expect, skip, onTestFinished }) {
  skip(spawnSync('redis-server', ['--version']).status !== 0, 'redis-server is not installed');
  const { path } = workFolder(onTestFinished);
  const port = await freePort();
  const queue = ['--queue', `redis://127.0.0.1:${port}`];
  let server;
  const start = async () => {
    server = spawn('redis-server', ['--port', port, '--bind', '127.0.0.1', '--save', '', '--dir', path()]);
    for await (const text of server.stdout.iterator({ destroyOnReturn: false }))
      if (/Ready to accept/.test(text)) break;
  };
  onTestFinished(() => server.kill('SIGKILL'));
  await start();
  const call = async (...words) => {
    const client = new Redis(port, '127.0.0.1');
    return client.call(...words).finally(() => client.disconnect());
  };
  const worker = async (...flags) => {
    const started = workFolder(onTestFinished).start('worker', ...queue, '--jobs', '1', '--no-cache', ...flags);
    onTestFinished(() => started.child.kill('SIGKILL'));
    await expect.poll(() => started.heard.err, PATIENCE).toContain('Waiting');
    return started;
  };
  return {
    queue,
    start,
    call,
    worker,
    signal: (name) => server.kill(name),
    kill: () => server.kill('SIGKILL') && once(server, 'close'),
    /** All keys but BullMQ's own counters and settings. */
    leftovers: async () =>
      (await call('KEYS', '*')).filter((key) => !/^bull:[^:]+:(meta|id|marker|stalled-check)$/.test(key)),
  };
}
