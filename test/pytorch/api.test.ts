import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { declarationOf } from '../../src/cli/tensor-node.ts';
import { registry as builtIn } from '../../src/nodes/catalog/registry.ts';
import { graph } from '../support/graphs.ts';
import { pytorchProcess } from '../support/pytorch.ts';

const python = pytorchProcess();

const registryWith = (...nodes) => new Map([...builtIn, ...nodes.map((node) => [node.id, declarationOf(node)])]);

test("the manual's loss equals its PyTorch form", async () => {
  const [, code] = [...readFileSync('docs/api.md', 'utf8').matchAll(/```js\n(.*?)```/gs)][1];
  mkdirSync('out', { recursive: true });
  writeFileSync('out/api-node.js', `export default ${/^defineNode(\(\{.*?^\}\));/ms.exec(code)[1]}`);
  const { default: node } = await import(resolve('out/api-node.js'));
  const document = graph({
    exemplar: ['image', { maxSize: 24 }],
    x: ['candidate'],
    loss: [node.id, { spread: 2 }, { exemplar: 'exemplar', candidate: 'x' }],
  });
  await python.expectSameLoss(document, { registry: registryWith(node), batch: 2 });
});

/** Each op on a map `x` and another `y`, and the same in PyTorch on the same layout. */
const OPS = {
  ...Object.fromEntries(
    ['neg', 'abs', 'square', 'sqrt', 'exp', 'log', 'sin', 'cos', 'tanh', 'sigmoid', 'relu'].map((name) => [
      name,
      [
        (ops, x) => ops[name](['abs', 'relu'].includes(name) ? ops.sub(x, 0.5) : x),
        `torch.${name}(x - 0.5 * ${Number(['abs', 'relu'].includes(name))})`,
      ],
    ]),
  ),
  ...Object.fromEntries(
    ['add', 'sub', 'mul', 'div', 'minimum', 'maximum'].map((name) => [
      name,
      [(ops, x) => ops[name](x, ops.mean(x, [3])), `torch.${name}(x, x.mean(3, keepdim=True))`],
    ]),
  ),
  sum: [(ops, x) => ops.mul(ops.sum(x, [1, -1]), 0.02), 'x.sum((1, -1), keepdim=True) * 0.02'],
  mean: [(ops, x) => ops.mean(x), 'x.mean()'],
  min: [(ops, x) => ops.min(x, [1]), 'x.amin(1, keepdim=True)'],
  max: [(ops, x) => ops.max(ops.concat([x, x], 3)), 'torch.cat([x, x], 3).amax()'],
  tensor: [(ops, x) => ops.mul(x, ops.tensor([1, 2, 3])), 'x * torch.tensor([1, 2, 3])'],
  pow: [(ops, x) => ops.pow(x, 1.5), 'x ** 1.5'],
  clamp: [(ops, x) => ops.clamp(x, 0.2, 0.7), 'x.clamp(0.2, 0.7)'],
  reshape: [(ops, x) => ops.reshape(x, [-1, 6]), 'x.reshape(-1, 6)'],
  transpose: [(ops, x) => ops.transpose(x, [3, 1, 0, 2]), 'x.permute(3, 1, 0, 2)'],
  concat: [(ops, x, y) => ops.concat([x, y], 1), 'torch.cat([x, y], 1)'],
  slice: [(ops, x) => ops.slice(ops.slice(x, 2, 3, 9), -1, 0, 2), 'x[:, :, 3:9, :2]'],
  matMul: [
    (ops, x) => ops.matMul(ops.reshape(x, [-1, 3]), ops.tensor([1, 0, 2, 1, 0, 3], [3, 2])),
    'x.reshape(-1, 3) @ torch.tensor([[1.0, 0], [2, 1], [0, 3]])',
  ],
  detach: [(ops, x) => ops.mul(x, ops.detach(x)), 'x * x.detach()'],
  gram: [(ops, x) => ops.gram(x), 'gram_of(first(x))'],
  blur: [(ops, x) => ops.blur(x, 1.2, 'x'), 'last(gaussian_blur(first(x), 1.2, edges_of("x")))'],
  roll: [(ops, x) => ops.roll(x, 2, -3), 'x.roll((2, -3), (1, 2))'],
  powerSpectrum: [
    (ops, x) => ops.powerSpectrum(ops.sub(x, 0.5)),
    'last(torch.fft.fftshift(power_of(first(x - 0.5)), (2, 3))) / (19 * 22)',
  ],
  matchHistograms: [
    (ops, x, y) => ops.sub(x, ops.matchHistograms(x, y)),
    'x - last(rank_matched(first(x), sorted_channels(first(y))))',
  ],
};

test('every op has the value and the gradient of its counterpart in PyTorch', async () => {
  const node = {
    id: 'every-op',
    version: 1,
    inputs: { a: 'image', b: 'image' },
    output: 'loss',
    run({ a, b }, _, { ops }) {
      expect(Object.keys(OPS).sort()).toEqual(Object.keys(ops).sort());
      const probe = (value) => {
        const flat = ops.reshape(value, [-1]);
        return ops.mean(ops.square(ops.add(flat, ops.tensor(Array.from({ length: flat.shape[0] }, (_, i) => i % 7)))));
      };
      return Object.fromEntries(Object.entries(OPS).map(([name, [op]]) => [name, probe(op(ops, a.pixels, b.pixels))]));
    },
    pytorch: `
def every_op(a, b):
    first, last = (lambda x: x.permute(0, 3, 1, 2)), (lambda x: x.permute(0, 2, 3, 1))
    x, y = last(a.pixels), last(b.pixels)
    values = {${Object.entries(OPS).map(([name, [, code]]) => `"${name}": ${code}`)}}
    return {name: (value.flatten() + torch.arange(value.numel()) % 7).square().mean() for name, value in values.items()}`,
  };
  const document = graph({
    x: ['candidate'],
    y: ['noise', { width: 22, height: 19 }],
    loss: [node.id, {}, { a: 'x', b: 'y' }],
  });
  await python.expectSameLoss(document, { registry: registryWith(node) });
});

test('added nodes give images and features, and take losses, numbers, choices and the step', async () => {
  const nodes = [
    {
      id: 'drift',
      version: 1,
      inputs: { image: 'image', gain: 'number' },
      params: { lambda: { default: 'up', options: ['up', 'down'] }, on: { default: true } },
      output: 'image',
      run: ({ image, gain }, { lambda }, { ops, step }) => ({
        ...image,
        pixels: ops.mul(ops.roll(image.pixels, lambda === 'up' ? -step : step, 0), gain),
      }),
      pytorch:
        'def drift(image, gain, way, on, step):\n    return Image(gain * image.pixels.roll(-step if way == "up" else step, 2), image.tiles)',
    },
    {
      id: 'squares',
      version: 1,
      inputs: { features: 'features' },
      output: 'features',
      run: ({ features }, _, { ops }) => ({ ...features, layers: { pixels: ops.square(features.layers.pixels) } }),
      pytorch: 'def squares(features):\n    return map_layers(features, torch.square)',
    },
    {
      id: 'root',
      version: 1,
      title: 'Root "of" it',
      inputs: { loss: 'loss' },
      output: 'loss',
      run: ({ loss }, _, { ops }) => ops.sqrt(loss),
      pytorch: 'def root(loss):\n    return loss.sqrt()',
    },
  ];
  const document = graph({
    x: ['candidate'],
    y: ['noise', { width: 22, height: 19 }],
    gain: ['number'],
    drift: ['drift', { lambda: 'down' }, { image: 'x', gain: 'gain.number' }],
    squares: ['squares', {}, { features: 'drift' }],
    distance: ['distance', {}, { candidate: 'squares.features', exemplar: 'y' }],
    root: ['root', {}, { loss: 'distance.loss' }],
  });
  await python.expectSameLoss(document, { registry: registryWith(...nodes) });
  const formless = registryWith(...nodes.map((node) => ({ ...node, pytorch: undefined })));
  await expect(python.write(document, { registry: formless })).rejects.toThrow(/has no PyTorch form/);
  const clashing = registryWith(...nodes.slice(0, 2), { ...nodes[2], pytorch: 'def total_of(loss):\n    return loss' });
  await expect(python.write(document, { registry: clashing })).rejects.toThrow(
    /root: .*defines "total_of", which the script has/,
  );
});
