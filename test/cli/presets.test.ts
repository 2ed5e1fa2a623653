import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { presets } from '../../src/nodes/catalog/presets.ts';
import { settings, sharedProcess, workFolder } from '../support/cli.ts';
import { pixelsOf } from '../support/editor.ts';
import { preset, SMALL_PRESET, smallWidthOf } from '../support/graphs.ts';
import { onnx, randomWeights, safetensors } from '../support/weights.ts';

const [weights, cache] = [0, 1].map(() => mkdtempSync(join(tmpdir(), 'texloom-')));
beforeAll(() => {
  writeFileSync(join(weights, 'vgg19.safetensors'), safetensors(randomWeights('vgg19', 'relu5_4')));
  writeFileSync(join(weights, 'vgg16.safetensors'), safetensors(randomWeights('vgg16', 'relu5_1')));
  writeFileSync(join(weights, 'googlenet-3.onnx'), onnx(randomWeights('googlenet', 'inception_4c')));
});
afterAll(() => [weights, cache].forEach((folder) => rmSync(folder, { recursive: true })));

const { texloom, close } = sharedProcess();
afterAll(close);

test.each([...presets.keys()])('%s runs on the command line', async (name) => {
  const { path } = workFolder();
  const { controls } = await preset(name);
  const small = Object.entries(SMALL_PRESET).filter(([control]) => controls.some((other) => other.name === control));
  const { code, err, out } = await texloom(
    path(),
    'run',
    name,
    ...settings(Object.fromEntries(small)),
    '--weights',
    weights,
    '--cache',
    cache,
    '--threads',
    '1',
  );
  expect(code, err).toBe(0);
  expect((await pixelsOf(path(out.split('\n').find((line) => line.startsWith('result.'))))).info.width).toBe(
    smallWidthOf(name),
  );
});
