import { expect, onTestFinished, test } from 'vitest';
import { retryAfter } from '../../src/ops/weights/retry.ts';
import { downloadWeights } from '../../src/ops/weights/weight-files.ts';
import { fakeHub, randomWeights, safetensors } from '../support/weights.ts';

const tensors = randomWeights('vgg19', 'relu2_1');
const negated = tensors.map((tensor) => ({ ...tensor, values: tensor.values.map((value) => -value) }));
const WANTED = tensors.reduce((sum, { values }) => sum + values.byteLength, 0);
const AT_ONCE = { 'Retry-After': '0' };

async function setUp(settings = {}) {
  const hub = Object.assign(await fakeHub(safetensors(tensors)), settings);
  onTestFinished(hub.close);
  const stored = new Map();
  const pieces = {
    read: async (key) => stored.get(key),
    write: async (key, bytes) => void stored.set(key, bytes),
    clear: async () => stored.clear(),
  };
  const retries = [];
  const download = async (options = {}) => {
    const arrived = new Map();
    await downloadWeights({
      hub: hub.url,
      model: 'vgg19',
      tensors,
      pieces,
      signal: new AbortController().signal,
      onProgress: () => {},
      onRetry: (retry) => retries.push(retry),
      onTensor: async (name, values) => void arrived.set(name, values),
      ...options,
    });
    return safetensors(tensors.map((tensor) => ({ ...tensor, values: arrived.get(tensor.name) })));
  };
  /** Ends a download inside the largest tensor, when all but 95 kB have come. */
  const breakOff = async () => {
    Object.assign(hub, { breaks: 1, breakAfter: 200_000 });
    const stopper = new AbortController();
    await expect(download({ signal: stopper.signal, onRetry: () => stopper.abort() })).rejects.toThrow(/abort/i);
    hub.sent = 0;
  };
  return { hub, stored, retries, download, breakOff };
}

test.each([
  [{ 'Retry-After': '120' }, 120],
  [{ 'Retry-After': 'Wed, 21 Oct 2015 07:28:30 GMT', Date: 'Wed, 21 Oct 2015 07:28:00 GMT' }, 30],
  [{ 'Retry-After': 'Wed Oct 21 07:28:30 2015', Date: 'Wed, 21 Oct 2015 07:28:00 GMT' }, 30],
  [{ 'Retry-After': 'Wed, 21 Oct 2015 07:28:30 GMT' }, 0],
  [{ 'Retry-After': '-1' }, undefined],
  [{ 'Retry-After': 'soon' }, undefined],
  [{}, undefined],
])('%j asks for a wait of %s s', (headers, seconds) => expect(retryAfter(new Headers(headers))).toBe(seconds));

test('a busy server is asked again, after the wait that it names or a growing one', async () => {
  const { hub, retries, download } = await setUp({
    refusals: [[503], [500], [429, { 'Retry-After': '1' }], [502, AT_ONCE]],
  });
  expect((await download()).equals(hub.file)).toBe(true);
  expect(retries.map(({ seconds }) => seconds)).toEqual([0.25, 0.5, 1, 0]);
  expect(retries[2].message).toMatch(/answered 429 Too Many Requests. Trying again in 1 s.$/);
});

test.each([
  [Array(20).fill([503, AT_ONCE]), 8, 'answered 503'],
  [[[429, { 'Retry-After': '3600' }]], 1, 'a wait of 60 minutes'],
  [[[403, AT_ONCE]], 1, 'answered 403'],
])('retries are bounded (%#)', async (refusals, requests, message) => {
  const { hub, download } = await setUp({ refusals });
  await expect(download()).rejects.toThrow(message);
  expect(hub.requests).toHaveLength(requests);
});

test('a wait can be cancelled', async () => {
  const { download } = await setUp({ refusals: [[429, { 'Retry-After': '290' }]] });
  const stopper = new AbortController();
  const onRetry = () => setTimeout(() => stopper.abort());
  await expect(download({ signal: stopper.signal, onRetry })).rejects.toThrow(/abort/i);
});

const VERSIONS = [
  [{ ETag: '"1"' }, { ETag: '"2"' }],
  [{ 'Last-Modified': 'Wed, 21 Oct 2015 07:28:00 GMT' }, { 'Last-Modified': 'Thu, 22 Oct 2015 07:28:00 GMT' }],
  [{}, {}],
];

test.each(VERSIONS)('a later download goes on inside a tensor (%j)', async (headers) => {
  const { hub, download, breakOff } = await setUp({ headers });
  await breakOff();
  const progress = [];
  expect((await download({ onProgress: (done) => progress.push(done) })).equals(hub.file)).toBe(true);
  expect([hub.sent < 120_000, progress.at(-1)]).toEqual([true, WANTED]);
});

test.each(VERSIONS)('a later download uses nothing of a file that has changed (%j)', async (headers, changed) => {
  const { hub, download, breakOff } = await setUp({ headers });
  await breakOff();
  Object.assign(hub, { file: safetensors(negated), headers: changed });
  expect((await download()).equals(hub.file)).toBe(true);
});

test.each([true, false])('a download starts again if the file changes under it (ranges: %s)', async (ranges) => {
  const { hub, download } = await setUp({ ranges, headers: { ETag: '"1"' }, breaks: 1 });
  const messages = [];
  const onRetry = ({ message }) => {
    messages.push(message);
    Object.assign(hub, { file: safetensors(negated), headers: { ETag: '"2"' } });
  };
  expect((await download({ onRetry })).equals(safetensors(negated))).toBe(true);
  expect(messages.at(-1)).toContain('has changed');
});

test('what is stored outlasts a page in place of the file, but not bytes that are no weights', async () => {
  const { hub, stored, download, breakOff } = await setUp({ headers: { ETag: '"1"' } });
  await breakOff();
  const { file } = hub;
  hub.file = Buffer.from('<html>Please log in</html>');
  await expect(download()).rejects.toThrow('not a safetensors file');
  hub.file = file;
  for (const piece of stored.values()) piece.fill(255);
  await expect(download()).rejects.toThrow('not finite');
  expect((await download()).equals(file)).toBe(true);
});
