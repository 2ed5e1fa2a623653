import { expect, test } from 'vitest';
import { setParam } from '../../src/graph-runtime/document/edit.ts';
import { expectClose, useHarness } from '../support/gpu.ts';
import { graph, preset } from '../support/graphs.ts';

const harness = useHarness();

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
const WRITTEN = {
  written: [
    'formula',
    {
      formula: `z = fft(x) * conj(phase(fft(periodic(y, x)) + 1))
        mean(abs(z)) + mean(ifft(z)^3) + mean(quantiles(x @ directions(x, 2), 5)^2) + mean(min(x, height) * max(x, channels))
        mean(clamp(softmax(x), 0.3, 0.36) * sigmoid(x)) + norm(gram(x, shift(x, 1, 2)) @ transpose(gram(y))) + std(x)`,
    },
    { x: 'x', y: 'exemplar' },
  ],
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

test("on software WebGPU and WebGL, kernels, losses and gradients, an automaton's too, match WebAssembly's", async () => {
  const on = await harness('relu2_1');
  const vgg = await preset('gram-tv', { size: 15, exemplarSize: 18, layers: ['relu1_1', 'relu2_1'], tile: false });
  const documents = [
    await preset('gram', { size: 21, exemplarSize: 18, layers: ['level1', 'level2'] }),
    vgg,
    setParam(vgg, 'network', 'pooling', 'max'),
    laboratory(LOSSES),
    laboratory(WRITTEN),
    laboratory(PATCHES),
  ];
  const expected = await on('wasm', { documents, kernels: undefined });
  const jobs = {
    // The editor runs a patch search on the CPU in place of WebGPU, which gpu-errors.test.ts checks.
    webgpu: { documents: documents.slice(0, -1), kernels: undefined },
    webgl: { documents, kernels: ['learned filters'] },
  };
  for (const [backend, job] of Object.entries(jobs)) {
    const { cases, kernels } = await on(backend, job);
    for (const name of job.kernels ?? Object.keys(expected.kernels))
      expected.kernels[name].forEach((values, i) =>
        expectClose(kernels[name][i], values, `${name} ${i} on ${backend}`),
      );
    expect(cases.map((result) => result.backend)).toEqual(job.documents.map(() => backend));
    cases.forEach(({ loss, gradient }, i) => {
      expectClose([loss], [expected.cases[i].loss], `loss ${i} on ${backend}`);
      expectClose(gradient, expected.cases[i].gradient, `gradient ${i} on ${backend}`);
    });
  }
}, 480_000);
