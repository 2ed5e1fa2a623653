import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { setParam } from '../../src/graph-runtime/document/edit.ts';
import { npyFile } from '../../src/nodes/pytorch/stored-values.ts';
import { graph, run } from '../support/graphs.ts';
import { pytorchProcess, TOLERANCE } from '../support/pytorch.ts';
import { norm } from '../support/tensors.ts';

const python = pytorchProcess();
const size = { width: 22, height: 19 };
const terms = (...ids) => Object.fromEntries(ids.map((id, i) => [`term${i + 1}`, `${id}.loss`]));
const nodes = (outer, inner = {}) =>
  graph({
    photo: ['noise', { kind: 'fractal', contrast: 1, ...size, seed: 5 }],
    start: ['noise', size],
    x: ['candidate'],
    content: ['distance', {}, { exemplar: 'start', candidate: 'x' }],
    distance: ['distance', {}, { exemplar: 'photo', candidate: 'x' }],
    gram: ['gram-loss', {}, { exemplar: 'photo', candidate: 'x' }],
    tv: ['total-variation', {}, { image: 'x' }],
    constant: ['total-variation', {}, { image: 'photo' }],
    inner: ['combine', { weight2: 0.3, ...inner }, terms('gram', 'tv')],
    combine: ['combine', { weight2: 2, weight3: 0.5, ...outer }, terms('content', 'distance', 'inner', 'constant')],
    solver: ['optimizer', { steps: 1 }, { start: 'start', loss: 'combine.loss' }],
  });

test.each([[{}], [{ weight1: -0.1, mute2: true }], [{ mute3: true, solo3: true, solo1: true }, { mute1: true }]])(
  'Combine exports with %j',
  (outer, inner) => python.expectSameLoss(nodes(outer, inner)),
);

test.each([
  [{ balance: true }, { balance: true }],
  [{ balance: true, mute2: true }, {}],
])('Combine with %j around one with %j chooses the same weights', async (outer, inner) => {
  const document = nodes(outer, inner);
  let balance;
  const { values } = await run(document, { onResult: (_, { timeline }) => void (balance ??= timeline?.balance) });
  let typed = document;
  for (const { node, factors } of balance) {
    const { params } = document.nodes.find(({ id }) => id === node);
    typed = setParam(typed, node, 'balance', false);
    for (const { row, factor } of factors)
      typed = setParam(typed, node, `weight${row}`, (params[`weight${row}`] ?? 1) * factor);
  }
  const pixels = values.get('start');
  const measured = async (source) => {
    const { folder } = await python.write(source);
    writeFileSync(join(folder, 'candidate.npy'), npyFile({ shape: [1, size.height, size.width, 3], data: pixels }));
    const found = await python.ask('result = measure(load(folder).TextureLoss(), folder, 0)', { folder });
    return { found, gradient: new Float32Array(new Uint8Array(readFileSync(join(folder, 'gradient.bin'))).buffer) };
  };
  const [balanced, fixed] = [await measured(document), await measured(typed)];
  expect(balanced.found.map(([name]) => name)).toEqual(fixed.found.map(([name]) => name));
  balanced.found.forEach(([, value], i) =>
    expect(Math.abs(value - fixed.found[i][1])).toBeLessThanOrEqual(TOLERANCE * value),
  );
  expect(norm(balanced.gradient.map((value, i) => value - fixed.gradient[i])) / norm(fixed.gradient)).toBeLessThan(
    TOLERANCE,
  );
  await python.expectSameLoss(typed);
});
