import * as tf from '@tensorflow/tfjs-core';
import fc from 'fast-check';
import sharp from 'sharp';
import { beforeAll, describe, expect, test } from 'vitest';
import { decodeImage } from '../../src/cli/decode-image.ts';
import { nativeEncoder } from '../../src/cli/file-host.ts';
import { defineNode } from '../../src/graph-runtime/node-api/define.ts';
import { release, retain } from '../../src/graph-runtime/values/tensor-tree.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { image } from '../../src/nodes/wire-types/image/index.ts';
import { exportFile, renderPreview } from '../../src/nodes/wire-types/registry.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { channelsOf, joinMaps, mainMap, mapNames, mapOf, namedChannels } from '../../src/ops/image/channels.ts';
import { filterInStrips, WHOLE_PIXELS } from '../../src/ops/image/regions.ts';
import { blur } from '../../src/ops/tensor/resample.ts';
import { edgesOf } from '../../src/ops/values.ts';
import { emptyHost, graph, run } from '../support/graphs.ts';
import { call } from '../support/nodes.ts';
import { expectClose, randomTensor } from '../support/tensors.ts';

beforeAll(() => startBackend());

const SIDE = 32;
const mapWith = (role, count, name, seed) => ({
  pixels: randomTensor([1, SIDE, SIDE, count], seed, 0.1, 0.9),
  tiles: false,
  channels: namedChannels(role, count, name),
});
const values = ({ pixels }) => pixels.dataSync();

/** Maps, as [role, channels, name], that have `count` channels in all. */
function layouts(count) {
  const others = [
    ['alpha', 1],
    ['normal', 3],
    ['height', 1],
    ['data', 1, 'ao'],
    ['data', 3, 'orm'],
  ];
  return fc
    .tuple(fc.constantFrom([['colour', 3]], [['colour', 1]], []), fc.shuffledSubarray(others))
    .map((parts) => parts.flat())
    .filter((maps) => maps.reduce((sum, [, channels]) => sum + channels, 0) === count);
}

const isImagePort = ({ type, also = [] }) => [type, ...also].includes('image');
const inputsOf = ({ inputs, rows }) => ({
  ...inputs,
  ...Object.fromEntries(Object.entries(rows?.inputs ?? {}).map(([name, port]) => [`${name}1`, port])),
});
const IMAGE_NODES = [...registry.values()]
  .filter((node) => Object.values(inputsOf(node)).some(isImagePort))
  .map(({ id }) => id);

/** These give back the image with all its maps. */
const KEEPS_MAPS =
  `add-map apply-field blend blur colour-ramp colour-space copy-solver crop de-bonet efros-leung fit-borders fit-lattice flatten-lighting graph-cut jitter keep-palette
  match-colours merge output patch-match periodic-part quilting remap resize scale-photo straighten wei-levoy`.split(
    /\s+/,
  );
/** These change the colour, and nothing else. */
const COLOUR_ONLY = ['colour-ramp', 'colour-space', 'flatten-lighting', 'match-colours'];
/** These choose a map by its role, so a colour alone gives another result. */
const PICKS = ['normal-map', 'pick-map', 'height-from-normal', 'normal-from-height', 'occlusion-from-height'];
/** These refuse a set of maps that lacks the one that they need. */
const NEEDS = { 'height-from-normal': 'normal' };

const SMALL = {
  width: 24,
  height: 20,
  size: 8,
  steps: 1,
  rounds: 1,
  updates: 1,
  healing: 1,
  levels: 2,
  scales: 1,
  window: 3,
};
const OWN_PARAMS = {
  straighten: { corners: [0.1, 0, 1, 0.1, 0.9, 1, 0, 0.9] },
  'add-map': { role: 'data', name: 'extra' },
  sweep: { across: 'source.gain', acrossValues: '1, 0.5' },
  formula: { formula: 'mean(a^2)' },
};
const FEEDERS = {
  plain: ['noise', { width: SIDE, height: SIDE }],
  net: ['network'],
  x: ['candidate'],
  tv: ['total-variation', {}, { image: 'x' }],
  quilt: ['quilting', { width: 24, height: 20, block: 8 }, { exemplar: 'plain' }],
  measured: ['measure-pattern', {}, { image: 'plain' }],
  automaton: ['model'],
  sine: ['sine-network'],
  pyramid: ['pyramid', { levels: 2 }, { image: 'source' }],
  region: ['mask', { shape: 'left' }, { image: 'source' }],
  number: ['number', { value: 4 }],
  order: ['order'],
  neighbourhood: ['neighbourhood', { patch: 8 }],
  cost: ['match-cost'],
  choice: ['choice'],
  join: ['join'],
  projection: ['impose-pixel-histogram'],
};

function wireFor(name, { type, kinds, ...port }) {
  if (name === 'pyramid') return 'pyramid.features';
  if (name === 'map' && port.label === 'Source map') return 'quilt.map';
  if (name === 'mask') return 'region';
  if (isImagePort({ type, ...port })) return 'source';
  if (name === 'depth') return 'number.number';
  if (type === 'part') return `${name.replace(/\d$/, '')}.${name.replace(/\d$/, '')}`;
  return {
    network: 'net.network',
    loss: 'tv.loss',
    field: 'quilt.field',
    pattern: 'measured.pattern',
    model: kinds?.[0] === 'sine' ? 'sine.model' : 'automaton.model',
  }[type];
}

/** The first output of a node, retained, with `picture` at its required image inputs. */
async function through(type, picture, params = {}) {
  const definition = registry.get(type);
  const ports = Object.entries(definition.sweeps ? definition.inputs : inputsOf(definition));
  const first = ports.find(([, port]) => isImagePort(port))[0];
  const wires = ports
    .filter(([name, { optional }]) => name === first || !optional)
    .map(([name, port]) => [name, wireFor(name, port)]);
  const small = Object.entries(SMALL).filter(([name, value]) => definition.params[name]?.min <= value);
  const gain = { kind: 'number', default: 1, min: 0, max: 1 };
  const source = defineNode({
    id: 'source',
    version: 1,
    inputs: {},
    params: { gain },
    outputs: { image: image() },
    run: () => ({ image: picture }),
  });
  const document = graph({
    ...FEEDERS,
    source: ['source'],
    node: [type, { ...Object.fromEntries(small), ...OWN_PARAMS[type], ...params }, Object.fromEntries(wires)],
  });
  let output;
  const { statuses } = await run(document, {
    registry: new Map([...registry, ['source', source]]),
    targets: ['node'],
    observer: { ports: ({ node }) => (node.id === 'node' ? Object.keys(definition.outputs).slice(0, 1) : []) },
    onResult: (_, outputs) => void (output = retain(Object.values(outputs)[0])),
  });
  expect([...statuses.values()].flatMap(({ failure }) => failure?.message ?? [])).toEqual([]);
  return output;
}

const numbersIn = (output) =>
  output.pixels
    ? values(mainMap(output))
    : (output.layers?.map(({ map }) => map.dataSync()) ?? output.terms?.map(({ value }) => value.dataSync()) ?? output);

test.each(IMAGE_NODES)('%s takes images of 1 to 9 channels, and acts by role', async (type) => {
  for (let count = 1; count <= 9; count++) {
    await fc.assert(
      fc.asyncProperty(layouts(count), fc.nat(999), async (layout, seed) => {
        const picture = joinMaps(layout.map(([role, channels, name], i) => mapWith(role, channels, name, seed + i)));
        const names = mapNames(picture);
        const [role, , name] = layout.at(-1);
        if (type in NEEDS && !names.includes(NEEDS[type]) && layout.join() !== 'colour,3') return release(picture);
        const output = await through(type, picture, type === 'pick-map' ? { role, name: name ?? '' } : {});
        if (output.pixels) {
          expect(channelsOf(output)).toHaveLength(output.pixels.shape[3]);
          expect(values(output).every(Number.isFinite)).toBe(true);
        }
        if (KEEPS_MAPS.includes(type))
          expect(mapNames(output).slice(1)).toEqual([...names.slice(1), ...(type === 'add-map' ? ['extra'] : [])]);
        if (COLOUR_ONLY.includes(type))
          for (const other of names.slice(1))
            expect(values(mapOf(output, other))).toEqual(values(mapOf(picture, other)));
        if (type === 'pick-map') expect(values(output)).toEqual(values(mapOf(picture, names.at(-1))));
        // The further maps have no effect on the colour.
        if (layout[0].join() === 'colour,3' && count > 3 && count % 3 === 1 && !PICKS.includes(type))
          expect(numbersIn(output)).toEqual(numbersIn(await through(type, mainMap(picture))));
        release([picture, output]);
      }),
      { seed: count, numRuns: 1, endOnFailure: true },
    );
  }
});

describe('maps stay aligned with the colour', () => {
  test.each([
    ['quilting', { block: 8 }],
    ['graph-cut', {}],
    ['efros-leung', {}],
    ['remap', {}],
    ['apply-field', { blending: 'feather' }],
    ['straighten', {}],
    ['scale-photo', {}],
    ['blur', {}],
  ])('through %s', async (type, params) => {
    const colour = mapWith('colour', 3, '', 1);
    const green = { pixels: tf.split(colour.pixels, 3, 3)[1], channels: namedChannels('height', 1) };
    const output = await through(type, joinMaps([colour, green]), params);
    const [, made, , height] = tf.split(output.pixels, 4, 3).map((channel) => channel.dataSync());
    expectClose(height, made);
  });

  test('a warp turns normals as it turns the relief', async () => {
    const ramp = {
      pixels: tf.tensor4d(
        Float32Array.from({ length: SIDE * SIDE }, (_, i) => (i % SIDE) / SIDE),
        [1, SIDE, SIDE, 1],
      ),
      tiles: false,
      channels: namedChannels('height', 1),
    };
    const turned = await through(
      'straighten',
      joinMaps([ramp, await call('normal-map', { image: ramp }, { depth: 20 })]),
      {
        corners: [0.5, 0.1, 0.9, 0.5, 0.5, 0.9, 0.1, 0.5],
        aspect: 1,
      },
    );
    const centre = (map) => [...tf.slice(map.pixels, [0, 8, 8, 0], [1, 1, 1, 3]).dataSync()];
    const expected = centre(await call('normal-map', { image: turned }, { depth: 20 }));
    expect(Math.abs(expected[1] - 0.5)).toBeGreaterThan(0.1);
    centre(mapOf(turned, 'normal')).forEach((value, i) => expect(value).toBeCloseTo(expected[i], 1));
  });
});

test('a node that leaves maps out says so, and Colour space records the encoding', async () => {
  const notes = [];
  const picture = joinMaps([mapWith('colour', 3, '', 1), mapWith('alpha', 1, '', 2)]);
  const context = { note: (text) => notes.push(text) };
  call('total-variation', { image: picture }, {}, context);
  const linear = call('colour-space', { image: picture }, { to: 'linear' }, context);
  expect(await renderPreview('image', call('blur', { image: linear }), { large: false })).toMatchObject({
    encoding: 'linear',
    maps: ['colour', 'alpha'],
  });
  expect(call('colour-space', { image: linear }, { from: 'linear', to: 'rgb' }, context).encoding).toBeUndefined();
  call('output', { image: picture }, { format: 'jpeg' }, context);
  expect(notes).toEqual([
    'Of "Image", only the colour is used.',
    expect.stringContaining("cannot hold the image's alpha"),
  ]);
});

describe.each(['png', 'png16', 'webp'])('Output saves alpha as %s', (format) => {
  const rgba = Uint8Array.from({ length: 16 * 16 * 4 }, (_, i) => (i % 4 === 3 ? i >> 2 : 40 * (i % 4) + 60));
  const host = {
    ...emptyHost,
    readImage: async () =>
      decodeImage(
        await sharp(rgba, { raw: { width: 16, height: 16, channels: 4 } })
          .png()
          .toBuffer(),
      ),
  };
  const file = { hash: 'a'.repeat(64), name: 'a.png' };

  test.each([
    ['from its own port', {}, { alpha: 'photo.alpha' }, 4],
    ['from the image', { keepAlpha: true }, {}, 4],
    ['only if asked', {}, {}, 3],
  ])('%s', async (_, params, wires, channels) => {
    let bytes;
    const onResult = async (id, outputs) =>
      void (
        id === 'result' &&
        ({ bytes } = await exportFile('image', outputs.image, { format, quality: 100, encode: nativeEncoder }))
      );
    await run(
      graph({ photo: ['image', { file, ...params }], result: ['output', { format }, { image: 'photo', ...wires }] }),
      { host, onResult },
    );
    const { data, info } = await sharp(bytes).raw().toBuffer({ resolveWithObject: true });
    expect(info.channels).toBe(channels);
    if (channels === 4)
      expect([...data.filter((_, i) => i % 4 === 3)]).toEqual([...rgba.filter((_, i) => i % 4 === 3)]);
    expect(Math.abs(data.at(-channels) - 60)).toBeLessThan(3);
  });
});

describe('a large image is filtered in strips', () => {
  test('with the result of the whole, whatever its size, tiling and margin', () => {
    const side = fc.integer({ min: 1, max: 70 });
    fc.assert(
      fc.property(
        side,
        side,
        fc.constantFrom(true, false, 'x', 'y'),
        fc.constantFrom(0, 0.5, 2, 5),
        (height, width, tiles, radius) =>
          tf.tidy(() => {
            const picture = { pixels: randomTensor([1, height, width, 4], 1), tiles };
            const filter = (strip) => ({ ...strip, pixels: blur(strip.pixels, radius, edgesOf(strip)) });
            const result = filterInStrips([picture], Math.ceil(3 * radius), filter, 100);
            expect([result.tiles, values(result)]).toEqual([tiles, values(filter(picture))]);
          }),
      ),
      { seed: 1, numRuns: 100 },
    );
  });

  test('so Colour space needs far less than a second copy beside its result', async () => {
    const picture = { pixels: tf.fill([1, (4 * WHOLE_PIXELS) / 4096, 4096, 1], 0.25), tiles: true };
    const before = tf.memory().numBytes;
    const { peakBytes, result } = await tf.profile(() =>
      tf.tidy(() => call('colour-space', { image: picture }, { to: 'linear' }).pixels),
    );
    expect((peakBytes - before) / (4 * result.size)).toBeLessThan(2);
    expect(tf.slice(result, [0, 4095, 4095, 2]).dataSync()[0]).toBeCloseTo(0.0509, 4);
    tf.dispose([picture.pixels, result]);
  });
});
