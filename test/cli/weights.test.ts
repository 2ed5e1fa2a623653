import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { pipeline } from 'node:stream';
import { createServer } from 'node:tls';
import { expect, onTestFinished, test } from 'vitest';
import { encodeSafetensors } from '../../src/ops/weights/safetensors.ts';
import { settings, workFolder } from '../support/cli.ts';
import { PATIENCE } from '../support/editor.ts';
import { fakeProxy } from '../support/proxy.ts';
import { fakeHub, onnx, randomWeights, safetensors } from '../support/weights.ts';

test('weights are listed, downloaded once, and then found by a run', async () => {
  const { texloom } = workFolder();
  const hub = await fakeHub(onnx(randomWeights('googlenet')));
  onTestFinished(hub.close);
  expect((await texloom('weights')).out).toMatch(/vgg19 +missing; 80.* MB.*googlenet +missing; 28 MB/s);
  expect(await texloom('weights', 'download', 'googlenet', '--hub', hub.url)).toMatchObject({
    code: 0,
    out: expect.stringContaining('googlenet.safetensors'),
  });
  const requests = hub.requests.length;
  await texloom('weights', 'download', 'googlenet', '--hub', hub.url);
  expect([hub.requests.length, (await texloom('weights', 'list')).out]).toEqual([
    requests,
    expect.stringContaining('57 of 57 layers'),
  ]);
  const { code, err } = await texloom('run', 'feature-visualization', ...settings({ size: 32, steps: 1 }));
  expect([code, err]).toEqual([0, expect.stringContaining('Weights from googlenet.safetensors')]);
});

const GOOGLENET = randomWeights('googlenet');
const FILE = onnx(GOOGLENET);
const DOWNLOAD = ['weights', 'download', 'googlenet', '--weights', 'w'];
const portOf = (hub) => Number(new URL(hub.url).port);

async function withHub(settings = {}) {
  const hub = Object.assign(await fakeHub(FILE), settings);
  onTestFinished(hub.close);
  const folder = workFolder();
  // So that no test can reach the real hub.
  folder.env.HF_ENDPOINT = hub.url;
  return { hub, ...folder };
}

async function proxyTo(port) {
  const proxy = await fakeProxy(port);
  onTestFinished(proxy.close);
  return proxy;
}

test.each(['SIGINT', 'SIGKILL'])('a download waits as told, and goes on after %s', async (signal) => {
  const refusals = [[429, { 'Retry-After': '1' }]];
  const { hub, start, texloom, path } = await withHub({
    refusals,
    headers: { ETag: '"1"' },
    breaks: 1,
    breakAfter: 15e6,
  });
  const { child, heard, ended } = start(...DOWNLOAD);
  await expect.poll(() => hub.sent, PATIENCE).toBeGreaterThan(1e5);
  hub.refusals.push([503, { 'Retry-After': '200' }]);
  await expect.poll(() => heard.err, PATIENCE).toMatch(/429 Too Many Requests. Trying again in 1 s.*in 200 s/s);
  child.kill(signal);
  expect((await ended).code).toBe(signal === 'SIGINT' ? 130 : null);
  hub.sent = 0;
  expect((await texloom(...DOWNLOAD)).code).toBe(0);
  expect(hub.sent).toBeLessThan(FILE.length - 12e6);
  expect(readdirSync(path('w'))).toEqual(['googlenet.safetensors']);
  const whole = encodeSafetensors(GOOGLENET, new Map(GOOGLENET.map(({ name, values }) => [name, values])));
  expect(readFileSync(path('w', 'googlenet.safetensors')).equals(whole)).toBe(true);
});

test('--hub wins over HF_ENDPOINT', async () => {
  const { hub, texloom } = await withHub();
  const other = await withHub({ status: 404 });
  expect([(await texloom(...DOWNLOAD, '--hub', other.hub.url)).err, hub.requests]).toEqual([
    expect.stringContaining('404'),
    [],
  ]);
});

test.each([
  ['HTTP_PROXY', {}, 1],
  ['http_proxy', { NO_PROXY: 'example.org' }, 1],
  ['HTTP_PROXY', { NO_PROXY: 'example.org, 127.0.0.1', no_proxy: '' }, 0],
  ['http_proxy', { no_proxy: '*' }, 0],
  ['HTTPS_PROXY', {}, 0],
])('%s with %j takes %i plain requests through the proxy', async (name, others, count) => {
  const { hub, env, texloom } = await withHub({ status: 404 });
  const proxy = await proxyTo(portOf(hub));
  Object.assign(env, others, { [name]: proxy.host });
  expect([(await texloom(...DOWNLOAD)).err, proxy.seen.length]).toEqual([expect.stringContaining('404'), count]);
});

test('HTTPS goes through a tunnel of HTTPS_PROXY, with its password', async (context) => {
  context.skip(spawnSync('openssl', ['version']).status !== 0, 'openssl is not installed');
  const { hub, env, texloom, path } = await withHub();
  const words =
    'req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=DNS:localhost -keyout key -out cert';
  spawnSync('openssl', words.split(' '), { cwd: path() });
  const secure = createServer({ key: readFileSync(path('key')), cert: readFileSync(path('cert')) }, (socket) =>
    pipeline(socket, connect(portOf(hub), '127.0.0.1'), socket, () => {}),
  );
  await once(secure.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void secure.close());
  const { port } = secure.address();
  const proxy = await proxyTo(port);
  Object.assign(env, {
    HF_ENDPOINT: `https://localhost:${port}/`,
    HTTPS_PROXY: `http://me:secret@${proxy.host}`,
    NODE_EXTRA_CA_CERTS: path('cert'),
  });
  expect(await texloom(...DOWNLOAD)).toMatchObject({ code: 0 });
  expect(proxy.seen[0]).toEqual({
    method: 'CONNECT',
    url: `localhost:${port}`,
    authorization: `Basic ${btoa('me:secret')}`,
  });
});

test('a proxy that is no address is refused by name, without its password', async () => {
  const { hub, env, texloom } = await withHub();
  env.HTTPS_PROXY = 'http://me:secret@127.0.0.1:port';
  const { code, err } = await texloom(...DOWNLOAD);
  expect([code, err.includes('secret'), err, hub.requests]).toEqual([
    2,
    false,
    expect.stringContaining('HTTPS_PROXY'),
    [],
  ]);
});

test("a download completes a file of the same weights, and never replaces the user's own", async () => {
  const { texloom, path } = await withHub();
  const first = GOOGLENET.slice(0, 2);
  const tuned = first.map((tensor) => ({ ...tensor, values: tensor.values.map((value) => -value) }));
  mkdirSync(path('w'));
  for (const mine of [Buffer.from('something else'), safetensors(tuned)]) {
    writeFileSync(path('w', 'googlenet.safetensors'), mine);
    expect(await texloom(...DOWNLOAD)).toMatchObject({
      code: 2,
      err: expect.stringMatching(/googlenet.safetensors.*Move/),
    });
    expect(readFileSync(path('w', 'googlenet.safetensors')).equals(mine)).toBe(true);
  }
  writeFileSync(path('w', 'googlenet.safetensors'), safetensors(first));
  expect((await texloom(...DOWNLOAD)).code).toBe(0);
});
