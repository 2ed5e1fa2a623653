import { expect, test } from 'vitest';
import { setParam } from '../../src/graph-runtime/document/edit.ts';
import { expectClose, useHarness } from '../support/gpu.ts';
import { graph, preset } from '../support/graphs.ts';

const harness = useHarness();

const withParams = (document, id, params) =>
  Object.entries(params).reduce((next, [name, value]) => setParam(next, id, name, value), document);

function expectSameCurve(found, expected, name) {
  expect(found.curve.length, name).toBe(expected.curve.length);
  found.curve.forEach((loss, step) => expectClose([loss], [expected.curve[step]], `${name}, step ${step}`));
}

/** The buffers that were made after the first step, in later steps or for any preview or checkpoint. */
const laterBuffers = ({ steps, ticks }) => [...steps.slice(1), ...ticks].reduce((sum, { buffers }) => sum + buffers, 0);

test('with a full history, a step of the gram preset is at most 150 dispatches, makes no buffer and reads only sums', async () => {
  const on = await harness();
  const run = async (backend, steps, options) =>
    (await on(backend, { runs: [{ document: await preset('gram', { steps }), target: 'optimizer', ...options }] }))
      .runs[0];
  const { checkpoint: resume } = await run('wasm', 26);
  expect(resume.state.optimizer.numbers[1]).toBe(19);
  const gpu = await run('webgpu', 28, { resume, previews: true });
  const cpu = await run('wasm', 28, { resume });
  expectSameCurve(gpu, cpu, 'gram');
  // Only the first gradients are taken at the same picture, since L-BFGS amplifies rounding.
  cpu.afterOneStep.state.optimizer.vectors.forEach((vector, i) =>
    expectClose(gpu.afterOneStep.state.optimizer.vectors[i], vector, `vector ${i}`),
  );
  expect(gpu.steps[0].buffers).toBeGreaterThan(0);
  expect(laterBuffers(gpu)).toBe(0);
  const later = gpu.steps.slice(1);
  // A step without the two-loop recursion would prove less.
  expect(Math.max(...later.map(({ dispatches }) => dispatches))).toBeGreaterThan(100);
  expect(Math.max(...later.map(({ dispatches }) => dispatches))).toBeLessThanOrEqual(150);
  expect(Math.max(...later.map(({ bytesRead }) => bytesRead))).toBeLessThan(1200);
});

test('an update of the nca preset with its gradient is at most 6 dispatches, and rollouts of any length make no buffer', async () => {
  const on = await harness();
  const document = await preset('nca', { trainingSize: 12, exemplarSize: 16, steps: 4 });
  const fixed = (updates) =>
    withParams(document, 'trainer', { steps: 2, fewestUpdates: updates, mostUpdates: updates });
  const first = { document, target: 'trainer', previews: true };
  const others = [2, 4].map((updates) => ({ document: fixed(updates), target: 'trainer' }));
  const [gpu, short, long] = (await on('webgpu', { runs: [first, ...others] })).runs;
  const [cpu] = (await on('wasm', { runs: [first] })).runs;
  expectSameCurve(gpu, cpu, 'nca');
  cpu.checkpoint.state.moments.first.forEach((moment, i) =>
    expectClose(gpu.checkpoint.state.moments.first[i], moment, `moment ${i}`),
  );
  const perUpdate = (long.steps[1].dispatches - short.steps[1].dispatches) / 2;
  expect(perUpdate).toBeGreaterThan(0);
  expect(perUpdate).toBeLessThanOrEqual(6);
  const rollouts = new Set(gpu.steps.slice(1).map(({ dispatches }) => dispatches));
  expect(rollouts.size, 'the rollouts differ in length').toBeGreaterThan(1);
  expect(laterBuffers(gpu)).toBe(0);
});

const optimizing = (params, loss = ['gram-loss', {}]) =>
  graph({
    start: ['noise', { width: 40, height: 34 }],
    exemplar: ['pattern', { width: 40, height: 34 }],
    hold: ['pattern', { pattern: 'checkerboard', width: 40, height: 34 }],
    x: ['candidate'],
    loss: [...loss, { exemplar: 'exemplar', candidate: 'x' }],
    optimizer: ['optimizer', params, { start: 'start', hold: 'hold', loss: 'loss.loss' }],
  });

test('each optimizer follows the CPU, resumes exactly on WebGPU, and leaves a checkpoint that the CPU goes on from', async () => {
  const on = await harness();
  const cases = {
    'L-BFGS from coarse to fine': [{ levels: 2, coarseSteps: 2 }],
    Adam: [{ method: 'adam', clip: 1e-4 }],
    'gradient descent': [{ method: 'gradient-descent' }],
    'a random loss': [{ method: 'adam' }, ['sliced-wasserstein', { directions: 2 }]],
  };
  const runsOf = (steps, from = []) =>
    Object.values(cases).map(([params, loss], i) => ({
      document: optimizing({ ...params, steps }, loss),
      target: 'optimizer',
      resume: from[i]?.checkpoint,
    }));
  const count = Object.keys(cases).length;
  const { runs: gpu } = await on('webgpu', { runs: [...runsOf(7), ...runsOf(4)] });
  const resumed = runsOf(7, gpu.slice(count));
  const { runs: again } = await on('webgpu', { runs: resumed });
  const { runs: cpu } = await on('wasm', { runs: [...runsOf(7), ...resumed] });
  Object.keys(cases).forEach((name, i) => {
    expectSameCurve(gpu[i], cpu[i], name);
    expectSameCurve(cpu[count + i], cpu[i], `${name}, resumed on the CPU`);
    expect(again[i].checkpoint, name).toEqual(gpu[i].checkpoint);
  });
});

test('a picture that does not fit in a buffer gets an error with both sizes', async () => {
  const on = await harness();
  const document = await preset('gram', { size: 768, exemplarSize: 16, layers: ['level1'], steps: 1 });
  await expect(on('webgpu', { runs: [{ document, target: 'optimizer' }] })).rejects.toThrow(
    'This needs a buffer of 142 MB, and this GPU allows 134 MB. Choose a smaller size, or compute on WebAssembly.',
  );
});
