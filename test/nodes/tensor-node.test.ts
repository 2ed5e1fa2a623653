// The nodes that the package's defineNode adds. Their ops are compared with PyTorch's in test/pytorch/api.test.ts.
import { beforeAll, expect, test } from 'vitest';
import { declarationOf } from '../../src/cli/tensor-node.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { graph, run } from '../support/graphs.ts';

beforeAll(() => startBackend());

const BRIGHTNESS = {
  id: 'mine',
  version: 1,
  inputs: { image: 'image' },
  params: { level: { default: 0.8, min: 0, max: 1 } },
  output: 'loss',
  run: ({ image }, { level }, { ops }) => ops.mean(ops.square(ops.sub(image.pixels, level))),
};

const SOLVERS = {
  optimizer: [{ steps: 8 }, { start: 'start' }],
  'sine-fit': [{ steps: 12, size: 8 }, { model: 'network.model' }],
  'nca-trainer': [{ steps: 12, size: 8, channels: 4, units: 8, learningRate: 0.005 }, {}],
};

async function solve(changes, solver = 'optimizer') {
  const [params, inputs] = SOLVERS[solver];
  const document = graph({
    start: ['noise', { width: 6, height: 5 }],
    network: ['sine-network'],
    x: ['candidate'],
    loss: ['mine', {}, { image: 'x' }],
    solver: [solver, params, { ...inputs, loss: 'loss.loss' }],
  });
  const node = declarationOf({ ...BRIGHTNESS, ...changes });
  return run(document, { targets: ['solver'], registry: new Map([...registry, [node.id, node]]) });
}

test.each(Object.keys(SOLVERS))('%s lowers an added loss', async (solver) => {
  const { curve } = (await solve({}, solver)).statuses.get('solver').report;
  expect(Math.min(...curve)).toBeLessThan(0.8 * curve[0]);
});

test('once computes once in a run, and a loss that reads the step is run at every step', async () => {
  const seen = { once: 0, steps: new Set() };
  await solve({
    run({ image }, _, { ops, once, step }) {
      seen.steps.add(step);
      const target = once(() => (seen.once++, ops.tensor([0.1, 0.5, 0.9])));
      return ops.mean(ops.abs(ops.sub(image.pixels, target)));
    },
  });
  expect(seen.steps.size).toBe(8);
  expect(seen.once).toBe(1);
});

test.each([
  [{ id: 'a b' }, /^defineNode: id: must be a letter/],
  [{ version: 0 }, /^defineNode: version:/],
  [{ inputs: { image: 'picture' } }, /^defineNode: inputs.image: .*"image"\|"features"/],
  [{ inputs: { 'a.b': 'image' } }, /^defineNode: inputs.a.b: must be a letter/],
  [{ inputs: {} }, /^defineNode: inputs: one must be an image/],
  [
    { params: { level: { default: 2, min: 0, max: 1 } } },
    /^defineNode: params.level: its default must be from min to max/,
  ],
  [{ params: { level: 3 } }, /^defineNode: params.level: must be \{ default, min, max \}/],
  [{ params: { mode: { default: 'c', options: ['a'] } } }, /params.mode: its default must be one of its options/],
  [{ output: undefined }, /^defineNode: output:/],
  [{ outputs: {} }, /^defineNode: .*"outputs"/],
  [{ run: undefined }, /^defineNode: run: must be a function/],
  [{ pytorch: 'x.mean()' }, /^defineNode: pytorch: must be Python that defines a function/],
])('a declaration with %j is refused', (changes, cause) =>
  expect(() => declarationOf({ ...BRIGHTNESS, ...changes })).toThrow(cause),
);

let kept;
test.each([
  [({ image }) => image.pixels, /The loss that run gave: must be one number/],
  [() => 3, /The loss that run gave: must be a tensor/],
  [({ image }) => ({ mine: image.pixels }), /The loss that run gave: mine: must be one number/],
  [async () => undefined, /run cannot be async/],
  [({ image }, _, { ops }) => ops.add(image.pixels, ops.tensor([1, 2])), /^ops.add: .*broadcast/],
  [({ image }, _, { ops }) => ops.gram(image), /^ops.gram: It takes a tensor/],
  [
    ({ image }, _, { ops, once }) => once(() => ops.mean(image.pixels)),
    /once was given something that depends on the candidate/,
  ],
  [
    ({ image }, _, { ops }) => ops.mean(ops.mul(image.pixels, (kept ??= ops.tensor([2])))),
    /from an earlier call of run/,
  ],
])('a fault in run is named on its node: %#', async (faulty, cause) =>
  expect((await solve({ run: faulty })).message('loss')).toMatch(cause),
);
