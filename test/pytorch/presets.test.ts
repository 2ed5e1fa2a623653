import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { setParam } from '../../src/graph-runtime/document/edit.ts';
import { presets } from '../../src/nodes/catalog/presets.ts';
import { graph, preset } from '../support/graphs.ts';
import { pytorchProcess, temporaryFolder, weightsFolder } from '../support/pytorch.ts';
import { randomWeights, safetensors } from '../support/weights.ts';

const python = pytorchProcess();
const weights = weightsFolder();

const SIDE = 40;
const solversOf = (type) =>
  [...presets].flatMap(([name, text]) =>
    JSON.parse(text)
      .nodes.filter((node) => node.type === type)
      .map(({ id }) => [name, id]),
  );

async function small(name) {
  const document = await preset(name, { size: SIDE, exemplarSize: 48 });
  return name === 'high-resolution' ? setParam(document, 'exemplar', 'maxSize', 64) : document;
}

test.each(solversOf('optimizer'))('the loss of %s, for %s, equals its export', async (name, solver) => {
  const document = await small(name);
  const tiles = document.nodes.find(({ id }) => id === solver).params.tile;
  const { length } = await python.expectSameLoss(document, { solver, weights, tiles, width: SIDE, height: SIDE });
  expect(length).toBeGreaterThan(0);
});

test('so does a coarse level of high-resolution', async () =>
  python.expectSameLoss(await small('high-resolution'), { solver: 'structure', zoom: 0.5, width: 20, height: 20 }));

test("so does an NCA trainer's loss, on a batch", async () =>
  python.expectSameLoss(await small('nca-large'), { batch: 2 }));

const through = (network, layers) =>
  graph({
    exemplar: ['image', { maxSize: 35 }],
    x: ['candidate'],
    network: ['network', network],
    theirs: ['features', { layers }, { image: 'exemplar', network: 'network.network' }],
    ours: ['features', { layers }, { image: 'x', network: 'network.network' }],
    loss: ['gram-loss', {}, { exemplar: 'theirs.features', candidate: 'ours.features' }],
  });

test.each([
  [{ model: 'vgg19', pooling: 'max' }, ['relu1_2', 'pool2'], 'x'],
  [{ model: 'vgg19', padding: 'zero' }, ['level2'], true],
  [{ model: 'googlenet' }, ['conv1', 'conv2', 'inception_3b_pre', 'inception_4a'], 'y'],
  [{ model: 'googlenet', padding: 'zero' }, [], false],
])('%j equals its export on %j, at odd sizes', (network, layers, tiles) =>
  python.expectSameLoss(through(network, layers), { weights, tiles, width: 37, height: 21 }),
);

test.each(['F32', 'F16', 'BF16'])('VGG-16 is read from a file of %s that ends early', (dtype) => {
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'vgg16.safetensors'), safetensors(randomWeights('vgg16', 'relu2_1'), dtype));
  return python.expectSameLoss(through({ model: 'vgg16' }, ['relu2_1']), { weights: folder });
});
