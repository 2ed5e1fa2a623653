import { expect, onTestFinished, test } from 'vitest';
import { settings, workFolder } from '../support/cli.ts';
import { fakeHub, onnx, randomWeights } from '../support/weights.ts';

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
