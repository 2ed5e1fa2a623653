import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { InputError } from '../../src/ops/errors.ts';
import { tensorsOf, vggStages } from '../../src/ops/networks/vgg-layout.ts';
import { readTensor } from '../../src/ops/weights/safetensors.ts';
import { sizeOf } from '../../src/ops/weights/tensor-spec.ts';
import { downloadWeights, inspectWeightFile } from '../../src/ops/weights/weight-files.ts';
import { expectClose } from '../support/tensors.ts';
import { fakeHub, randomWeights, readerOf, safetensors } from '../support/weights.ts';

const tensors = randomWeights('vgg19', 'relu2_1');
const inspect = (bytes, model = 'vgg19') => inspectWeightFile(model, readerOf(bytes));

test("the layers carry torchvision's names and the published download sizes", () => {
  const last = (model) => vggStages(model).findLast(({ key }) => key);
  expect([last('vgg19').key, last('vgg19').name, last('vgg16').key, last('vgg16').name]).toEqual([
    'features.34',
    'relu5_4',
    'features.28',
    'relu5_3',
  ]);
  const megabytes = (layer) =>
    Math.round(tensorsOf(vggStages('vgg19', layer)).reduce((sum, spec) => sum + 4 * sizeOf(spec), 0) / 1e6);
  expect([megabytes('relu4_1'), megabytes('relu5_1')]).toEqual([14, 52]);
});

describe('a weights file', () => {
  test.each([
    ['F32', 1e-9],
    ['F16', 1e-3],
    ['BF16', 1e-2],
  ])('is read from %s', async (dtype, tolerance) => {
    const file = safetensors(tensors, dtype);
    const stored = (await inspect(file)).tensors;
    expect(stored.map(({ name }) => name)).toEqual(tensors.map(({ name }) => name));
    for (const [i, tensor] of stored.entries())
      expectClose(await readTensor(readerOf(file), tensor), tensors[i].values, tolerance);
  });

  test('is known by its convolutions alone', async () => {
    const withClassifier = [...tensors, { name: 'head.fc.bias', shape: [3], values: new Float32Array(3) }];
    const changed = tensors.with(1, { ...tensors[1], values: tensors[1].values.with(0, 5) });
    const [plain, same, other] = await Promise.all(
      [tensors, withClassifier, changed].map(async (list) => (await inspect(safetensors(list))).hash),
    );
    expect(same).toBe(plain);
    expect(other).not.toBe(plain);
  });

  test.each([
    ['is something else', Buffer.from('<html>Sign in</html>'), /not a safetensors file/],
    ['is empty', Buffer.alloc(0), /not a safetensors file/],
    ['is cut off in its header', safetensors(tensors).subarray(0, 100), /header is cut off/],
    ['is cut off in its data', safetensors(tensors).subarray(0, 200_000), /cut off inside features\.5\.weight/],
    [
      'has other names',
      safetensors([{ ...tensors[0], name: 'conv1.weight' }]),
      /not VGG-19 weights.*no tensor features\.0\.weight/,
    ],
    [
      'has other shapes',
      safetensors(tensors.with(0, { ...tensors[0], shape: [3, 3, 3, 64] })),
      /has shape \[3, 3, 3, 64\]/,
    ],
    [
      "is VGG-16's",
      safetensors([...tensors, { name: 'features.17.bias', shape: [1], values: new Float32Array(1) }]),
      /features\.17\.bias, which this network lacks/,
    ],
  ])('is refused with the cause when it %s', (_, bytes, message) => expect(inspect(bytes)).rejects.toThrow(message));

  test('with any damage to its header is read or refused, never a crash', async () => {
    const file = safetensors(tensors.slice(0, 2));
    await fc.assert(
      fc.asyncProperty(fc.nat(240), fc.nat(255), async (at, byte) => {
        const damaged = Uint8Array.from(file).with(at, byte);
        const outcome = await inspect(damaged).catch((error) => error);
        expect(outcome instanceof InputError || outcome.tensors.length === 2).toBe(true);
      }),
      { seed: 1, numRuns: 300 },
    );
  });
});

describe('a download', () => {
  const classifier = { name: 'head.fc.weight', shape: [8_000_000], values: new Float32Array(8_000_000) };
  const file = safetensors([...randomWeights('vgg19', 'relu3_1'), classifier]);
  const wanted = tensors.reduce((sum, { values }) => sum + values.byteLength, 0);
  let hub, received, progress;

  beforeEach(async () => ([hub, received, progress] = [await fakeHub(file), new Map(), []]));
  afterEach(() => hub.close());

  const download = (signal = new AbortController().signal) =>
    downloadWeights({
      hub: hub.url,
      model: 'vgg19',
      tensors: tensorsOf(vggStages('vgg19', 'relu2_1')),
      signal,
      onProgress: (done, total) => progress.push([done, total]),
      onTensor: async (name, values) => void received.set(name, values),
    });

  function expectEverything() {
    expect(received.size).toBe(tensors.length);
    for (const { name, values } of tensors) expectClose(received.get(name), values, 1e-12);
    expect(progress.at(-1)).toEqual([wanted, wanted]);
  }

  test('follows the redirect and fetches only the layers needed, by single ranges', async () => {
    await download();
    expectEverything();
    expect(hub.sent).toBeLessThan(wanted + 2000);
    expect(hub.requests[0].url).toBe(
      '/timm/vgg19.tv_in1k/resolve/6ee3e2c532177d3b28c99c0eb12b069f160879c7/model.safetensors',
    );
    expect(
      hub.requests.filter(
        ({ method, range, referer }) => method !== 'GET' || referer || !/^bytes=\d+-\d+$/.test(range),
      ),
    ).toEqual([]);
  });

  test('streams once and stops early when the server ignores Range', async () => {
    hub.ranges = false;
    await download();
    expectEverything();
    expect(hub.requests.filter(({ url }) => url === '/cdn')).toHaveLength(1);
    expect(hub.sent).toBeLessThan(file.length / 2);
  });

  test.each([true, false])('carries on after the connection breaks off (ranges: %s)', async (ranges) => {
    Object.assign(hub, { ranges, breaks: 2 });
    await download();
    expectEverything();
  });

  test('gives up with the cause when it keeps breaking off, and keeps the whole tensors', async () => {
    Object.assign(hub, { breaks: Infinity, breakAfter: 20_000 });
    await expect(download()).rejects.toThrow(/127\.0\.0\.1:\d+ failed or broke off/);
    expect([...received.keys()]).toEqual(['features.0.bias', 'features.0.weight', 'features.2.bias']);
  });

  test("reports the server's refusal", async () => {
    hub.status = 404;
    await expect(download()).rejects.toThrow('answered 404 Not Found');
  });

  test('can be cancelled', async () => {
    const stopper = new AbortController();
    progress.push = () => stopper.abort();
    await expect(download(stopper.signal)).rejects.toThrow(/abort/i);
    expect(received.size).toBeLessThan(tensors.length);
  });
});
