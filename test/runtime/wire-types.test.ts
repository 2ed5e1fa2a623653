import * as tf from '@tensorflow/tfjs-core';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { Cache } from '../../src/graph-runtime/cache/cache.ts';
import { decode, encode } from '../../src/graph-runtime/values/codec.ts';
import { mapLeaves, release } from '../../src/graph-runtime/values/tensor-tree.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { wireTypes } from '../../src/nodes/wire-types/registry.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { fakeStore, graph, run } from '../support/graphs.ts';

beforeAll(() => startBackend());

const plain = (value) =>
  mapLeaves(value, (leaf) => (leaf instanceof tf.Tensor ? [leaf.dtype, leaf.shape, leaf.dataSync()] : leaf));

const arrays = fc.oneof(
  ...['int8', 'uint8', 'uint8Clamped', 'int16', 'uint16', 'int32', 'uint32', 'float32', 'float64'].map((kind) =>
    fc[`${kind}Array`]({ maxLength: 9 }),
  ),
);
const special = fc.constantFrom(Infinity, -Infinity, NaN, -0, undefined, null);

test('any tree of numbers, text, typed arrays and tensors comes back from the codec', async () => {
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(fc.double(), special, fc.string({ unit: 'grapheme' }), fc.boolean(), arrays),
      fc.array(tie('tree'), { maxLength: 4 }),
      fc.record({ a: tie('tree'), b: tie('tree') }),
    ),
  }));
  await fc.assert(
    fc.asyncProperty(tree, fc.int32Array({ maxLength: 5 }), async (value, integers) => {
      const tensors = [tf.tensor1d(integers, 'int32'), tf.tensor1d([Infinity, NaN, -0]), tf.tensor1d([true, false])];
      const back = await decode(await encode([value, tensors]));
      expect(plain(back)).toEqual(plain([value, tensors]));
      release([back, tensors]);
    }),
    { seed: 1, numRuns: 200 },
  );
});

test('every port is of a wire type with a colour and a shape of its own', () => {
  const ports = [...registry.values()].flatMap(({ inputs, outputs, rows }) =>
    Object.values({ ...inputs, ...rows?.inputs }).concat(Object.values(outputs)),
  );
  expect(new Set(ports.map(({ type }) => type))).toEqual(new Set(wireTypes.keys()));
  for (const look of [({ colour }) => colour.light, ({ shape }) => shape])
    expect(new Set([...wireTypes.values()].map(look)).size).toBe(wireTypes.size);
});

/** It has outputs of every wire type. */
const everyType = (width, height, seed, tile) =>
  graph({
    photo: ['pattern', { width, height, seed, pattern: 'bricks' }],
    mask: ['mask', { softness: seed % 2 }, { image: 'photo' }],
    maps: ['add-map', {}, { image: 'photo', map: 'mask' }],
    quilt: ['quilting', { width: height, height: width, block: 8, seed, tile }, { exemplar: 'maps' }],
    pattern: ['measure-pattern', {}, { image: 'photo' }],
    net: ['network'],
    features: ['features', { layers: ['level1'] }, { image: 'photo', network: 'net.network' }],
    gram: ['gram-matrix', {}, { features: 'features.features' }],
    number: ['number', { value: (seed % 100) / 100 }],
    smooth: ['total-variation', {}, { image: 'photo' }],
    perception: ['perception'],
    rule: ['update-rule'],
    cost: ['match-cost', {}, { guide: 'photo', feature1: 'features.features' }],
    sine: ['sine-network', { seed }],
    model: ['model'],
    player: ['nca-player', { width: 8, height: 6, updates: 2, seed, tile }, { model: 'model.model' }],
  });

test('a value of every wire type comes back from the store, with its size and its preview', async () => {
  const seen = new Set();
  const side = fc.integer({ min: 32, max: 48 });
  await fc.assert(
    fc.asyncProperty(side, side, fc.nat(), fc.constantFrom(true, false, 'x'), async (...settings) => {
      const document = everyType(...settings);
      const onResult = async (id, outputs) => {
        for (const [port, { type }] of Object.entries(
          registry.get(document.nodes.find((node) => node.id === id).type).outputs,
        )) {
          const { storage, preview } = wireTypes.get(type);
          const cache = new Cache({ store: fakeStore(), memoryBudget: 0 });
          await cache.set('key', outputs[port], storage);
          await cache.flush();
          const back = await cache.get('key', storage);
          expect(plain(back)).toEqual(plain(outputs[port]));
          expect(storage.bytes(back)).toBe(storage.bytes(outputs[port]));
          if (!seen.has(type))
            expect(await preview(back, { large: false })).toEqual(await preview(outputs[port], { large: false }));
          seen.add(type);
          release(back);
        }
      };
      const { inState, message } = await run(document, { onResult });
      expect(inState('failed').map(message)).toEqual([]);
    }),
    { seed: 1, numRuns: 4 },
  );
  expect(seen).toEqual(new Set(wireTypes.keys()));
});
