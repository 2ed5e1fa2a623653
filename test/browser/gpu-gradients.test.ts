import { expect, onTestFinished, test } from 'vitest';
import { launchBrowser, SOFTWARE_GPU } from '../../scripts/browser.js';
import { setParam } from '../../src/graph-runtime/document/edit.ts';
import { graph, preset } from '../support/graphs.ts';
import { hosted } from '../support/hosting.ts';
import { norm } from '../support/tensors.ts';
import { randomWeights, safetensors } from '../support/weights.ts';

const both = { exemplar: 'exemplar', candidate: 'x' };
const LOSSES = {
  correlation: ['deep-correlation', {}, both],
  sliced: ['sliced-wasserstein', { directions: 4 }, both],
  spectrum: ['spectrum-loss', {}, both],
  histogram: ['histogram-loss', {}, both],
  bins: ['histogram', { bins: 5 }, { features: 'x' }],
  shares: ['range-loss', { low: 0.19, high: 0.21 }, { features: 'bins.features' }],
  pyramid: ['steerable-pyramid', { complex: true, scales: 1 }, { image: 'x' }],
  smoothness: ['smoothness', {}, { features: 'x' }],
  bands: ['range-loss', { low: -0.01, high: 0.01, layers: ['scale1'] }, { features: 'pyramid.features' }],
  formula: ['formula', { formula: 'mean(tanh(dx(a))^2) + mean((a - stop(blur(a, 0.5)))^2)' }, { a: 'x' }],
};
const PATCHES = { patches: ['patch-loss', { patch: 3, sweeps: 50 }, both] };
const laboratory = (losses) =>
  graph({
    exemplar: ['pattern', { width: 8, height: 6 }],
    start: ['noise', { width: 7, height: 6 }],
    x: ['candidate'],
    ...losses,
    sum: [
      'combine',
      {},
      Object.fromEntries(
        Object.keys(losses)
          .filter((id) => !['pyramid', 'bins'].includes(id))
          .map((id, i) => [`term${i + 1}`, `${id}.loss`]),
      ),
    ],
    result: ['optimizer', {}, { start: 'start', loss: 'sum.loss' }],
  });

test("on software WebGPU and WebGL, losses and gradients, an automaton's too, match WebAssembly's", async () => {
  const files = { '/weights': safetensors(randomWeights('vgg19', 'relu2_1')) };
  const url = await hosted('dist/harness/browser', { files });
  const vgg = await preset('gram-tv', { size: 15, exemplarSize: 18, layers: ['relu1_1', 'relu2_1'], tile: false });
  const documents = [
    await preset('gram', { size: 21, exemplarSize: 18, layers: ['level1', 'level2'] }),
    vgg,
    setParam(vgg, 'network', 'pooling', 'max'),
    laboratory(LOSSES),
    laboratory(PATCHES),
  ];
  const browser = await launchBrowser(SOFTWARE_GPU);
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(url);
  const on = (backend, documents) =>
    page.evaluate((job) => window.runJob(job), { work: 'gradients', weights: `${url}weights`, backend, documents });
  const all = (await on('wasm', documents)).cases;
  for (const backend of ['webgpu', 'webgl']) {
    // The editor runs a patch search on the CPU in place of WebGPU, which gpu-errors.test.ts checks.
    const supported = (_, i) => backend !== 'webgpu' || i !== documents.length - 1;
    const expected = all.filter(supported);
    const { cases } = await on(backend, documents.filter(supported));
    expect(cases.map((result) => result.backend)).toEqual(Array(expected.length).fill(backend));
    cases.forEach(({ loss, gradient }, i) => {
      expect(Math.abs(loss / expected[i].loss - 1)).toBeLessThan(1e-3);
      expect(
        norm(gradient.map((value, j) => value - expected[i].gradient[j])) / norm(expected[i].gradient),
      ).toBeLessThan(1e-3);
    });
  }
}, 480_000);
