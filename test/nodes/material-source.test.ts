import { strToU8, zipSync } from 'fflate';
import sharp from 'sharp';
import { beforeAll, describe, expect, test } from 'vitest';
import { fileHost, nativeEncoder } from '../../src/cli/file-host.ts';
import { assetsOf } from '../../src/graph-runtime/document/assets.ts';
import { linkTo } from '../../src/graph-runtime/document/link.ts';
import { loadDocument } from '../../src/graph-runtime/document/load.ts';
import { saveDocument } from '../../src/graph-runtime/document/save.ts';
import { registry } from '../../src/nodes/catalog/registry.ts';
import { readSet } from '../../src/nodes/sources/material/read-set.ts';
import { withSet } from '../../src/nodes/sources/material/with-set.ts';
import { pngWithGraph } from '../../src/nodes/sources/photos-as-used.ts';
import { startBackend } from '../../src/ops/backends/start.ts';
import { encodeExr } from '../../src/ops/formats/exr/encode.ts';
import { linearToSrgb } from '../../src/ops/formats/floats.ts';
import { readProperties } from '../../src/ops/formats/properties.ts';
import { decodeImage } from '../../src/cli/decode-image.ts';
import { CONVENTIONS as ZIPS } from '../../src/ops/materials/export/conventions.ts';
import { drawMaterial, exported, scattered } from '../support/exported-materials.ts';
import { graph, run } from '../support/graphs.ts';
import { IMAGE_FILES } from '../support/image-files.ts';
import {
  CONVENTIONS,
  drawnSet,
  filesIn,
  given,
  interleave,
  inverted,
  load,
  planesOf,
  png,
  runMaterial,
  wrongMaps,
  zipped,
} from '../support/material-sets.ts';

beforeAll(() => startBackend());

const set = drawnSet();
const { colour, normal, height, roughness } = set.maps;
const directX = [normal[0], inverted(normal[1]), normal[2]];
const PIXELS = set.side ** 2;
const floats = (valueAt) => Float32Array.from({ length: PIXELS }, (_, i) => valueAt(i));
const exr = (planes) => encodeExr({ width: 32, height: 32, channels: 3, data: interleave(planes), content: 'data' });
const largestGap = (a, b) => a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);
const lengthsOf = ([x, y, z]) => x.map((_, i) => 2 * Math.hypot(x[i] - 0.5, y[i] - 0.5, z[i] - 0.5));

describe('loading', () => {
  test.each(Object.keys(CONVENTIONS))(
    'a set of %s has exactly its values, as files and as a zip',
    async (convention) => {
      const files = await filesIn(convention, set);
      const loaded = await load(files);
      expect(Object.keys(loaded.maps)).toEqual(Object.keys(set.maps));
      expect([wrongMaps(loaded.maps, set.maps), loaded.warnings, loaded.tiles]).toEqual([[], [], true]);
      expect(wrongMaps((await load(zipped(files))).maps, set.maps)).toEqual([]);
    },
  );

  test.each(Object.keys(ZIPS))('the zip for %s loads back with the same values', async (kind) => {
    const bits = { colour: 8, alpha: 8, normal: 8, height: 16, roughness: 8, occlusion: 8, metalness: 8, emission: 8 };
    const material = drawMaterial(
      9,
      7,
      Object.fromEntries(Object.entries(bits).map(([map, depth], i) => [map, scattered(i, depth)])),
    );
    const { maps } = await load({ 'export.zip': await exported(material, kind, { name: 'rusty_metal' }) });
    expect(wrongMaps(maps, planesOf(material))).toEqual([]);
    material.pixels.dispose();
  });

  test("a download's other files are passed over with a note, and hidden ones without", async () => {
    const files = Object.entries(await filesIn('Poly Haven', set)).map(([path, bytes]) => [`set/${path}`, bytes]);
    const extras = ['set/a.blend', 'set/a.gltf', 'set/a_height.dds', 'set/.DS_Store', '__MACOSX/set/._a_diff.png'];
    const download = Object.fromEntries([...files, ...extras.map((path) => [path, strToU8('text')])]);
    for (const form of [download, zipped(download)]) {
      const { name, notes } = await readSet(given(form));
      expect(name).toBe('rusty_metal');
      expect(notes).toEqual(['Passed over, as no image: a.blend, a.gltf.', expect.stringContaining('a_height.dds')]);
    }
  });

  test('data is read raw: 16 bits, no profile, and colour under zero alpha', async () => {
    const deep = (seed) => Uint16Array.from({ length: PIXELS }, (_, i) => (i * 7919 + seed * 131) % 65536);
    const smoothness = Uint8Array.from({ length: PIXELS }, (_, i) => (i % 3) * 2);
    const tagged = await sharp(await png(normal))
      .withIccProfile('p3')
      .png()
      .toBuffer();
    const stored = await sharp(tagged, { ignoreIcc: true }).raw().toBuffer();
    const { maps } = await load({
      'w_height.png': await png([deep(1)]),
      'w_ao.tif': await sharp(await png([deep(2)]))
        .toColourspace('grey16')
        .tiff({ compression: 'lzw' })
        .toBuffer(),
      'w_normal_gl.png': tagged,
      'w_MetallicSmoothness.png': await png([...colour, smoothness]),
    });
    const expected = {
      normal: [0, 1, 2].map((c) => Uint8Array.from(normal[0], (_, i) => stored[3 * i + c])),
      height: [deep(1)],
      occlusion: [deep(2)],
      metalness: [colour[0]],
      roughness: [inverted(smoothness)],
    };
    expect(wrongMaps(maps, expected)).toEqual([]);
  });

  test('in EXR colour is linear, data is raw, and a height outside 0..1 is scaled with a note', async () => {
    const ramp = floats((i) => (i % 64) / 64);
    const signed = normal.map((plane) => floats((i) => plane[i] / 127.5 - 1));
    const { maps, notes } = await load({
      'w_diff.exr': await exr([ramp, ramp, ramp]),
      'w_rough.exr': await exr([ramp, ramp, ramp]),
      'w_disp.exr': await exr(Array(3).fill(ramp.map((value) => 8 * value - 2))),
      'w_nor.exr': await exr(signed),
    });
    expect(largestGap(maps.colour[0], ramp.map(linearToSrgb))).toBeLessThan(1e-6);
    expect(maps.roughness[0]).toEqual(ramp);
    expect(
      largestGap(
        maps.height[0],
        floats((i) => (i % 64) / 63),
      ),
    ).toBeLessThan(1e-6);
    expect(
      largestGap(
        maps.normal[1],
        floats((i) => normal[1][i] / 255),
      ),
    ).toBeLessThan(1e-3);
    expect(notes).toContain('w_disp.exr: Its values run from -2 to 5.875, and are scaled');
  });

  test("the colour's alpha is the opacity, unless it is all opaque", async () => {
    const cut = await load({ 'w_albedo.png': await png([...colour, roughness[0]]), 'w_normal.png': await png(normal) });
    expect(wrongMaps({ ...cut.maps, mask: [cut.mask] }, { colour, alpha: roughness, mask: roughness })).toEqual([]);
    const whole = await load({ 'photo.png': await png([...colour, new Uint8Array(PIXELS).fill(255)]) });
    expect([Object.keys(whole.maps), Math.min(...whole.mask)]).toEqual([['colour'], 1]);
  });

  test('maps of different sizes are brought to the largest, with unit normals', async () => {
    const small = drawnSet(16).maps;
    const files = {
      'w_color.png': await png(colour),
      'w_normal.png': await png(small.normal),
      'w_height.png': await png([height[0].subarray(0, 512)], 32),
    };
    const { maps, size, notes, warnings } = await load(files);
    expect([size, wrongMaps(maps, { colour })]).toEqual([[32, 32], []]);
    expect(
      largestGap(
        lengthsOf(maps.normal),
        floats(() => 1),
      ),
    ).toBeLessThan(1e-5);
    expect(notes).toContain('w_normal.png is 16×16, and is resized to 32×32.');
    expect(warnings).toEqual([expect.stringMatching(/^w_height\.png is 32×16, and is stretched/)]);
  });

  test('scaling down, in several strips, gives what the Resize node gives', async () => {
    const { maps } = drawnSet(150);
    const { params, assets } = await readSet(
      given({ 'w_color.png': await png(maps.colour), 'w_gloss.png': await png(maps.roughness) }),
    );
    const document = graph({
      small: ['material', { ...params, maxSize: 41 }],
      whole: ['material', params],
      resized: ['resize', { width: 41, height: 41, filter: 'cubic' }, { image: 'whole' }],
    });
    const { values } = await run(document, { host: fileHost(assets) });
    expect(values.get('small').length).toBe(values.get('resized').length);
    expect(largestGap(values.get('small'), values.get('resized'))).toBeLessThan(1e-5);
  });

  test('a set that does not tile is not said to', async () => {
    const ramp = Uint8Array.from({ length: PIXELS }, (_, i) => 8 * (i % 32));
    expect((await load({ 'w_height.png': await png([ramp]) })).tiles).toBe('y');
  });

  test('headers give the size of every kind of file, and never deny an alpha that is there', async () => {
    for (const { name, bytes } of IMAGE_FILES) {
      const { width, height, alpha } = readProperties(bytes);
      const { rgba } = await decodeImage(bytes, 'data');
      const varies = rgba.some((value, i) => i % 4 === 3 && value !== rgba[3]);
      expect([name, 4 * width * height, varies && !alpha]).toEqual([name, rgba.length, false]);
    }
  });
});

describe('the direction of normals', () => {
  const flat = [128, 128, 255].map((level) => new Uint8Array(PIXELS).fill(level));
  const directionOf = async (files, params) => {
    const encoded = await Promise.all(Object.entries(files).map(async ([name, planes]) => [name, await png(planes)]));
    const { resolved, warnings } = await load(Object.fromEntries(encoded), params);
    const doubt = warnings.some((text) => text.includes('its slopes look like')) ? ' (doubted)' : '';
    return `${resolved.normalDirection.direction} ${resolved.normalDirection.reason}${doubt}`;
  };

  test('the data decides for a bare name, against any custom', async () => {
    expect(await directionOf({ 'T_w_N.png': normal, 'T_w_BC.png': colour })).toMatch(/^opengl .* fit a surface$/);
    expect(await directionOf({ 'w_Normal.png': directX, 'w_BaseMap.png': colour })).toMatch(
      /^directx .* fit a surface$/,
    );
  });

  test('grooves have no curl, so the height decides', async () => {
    const phase = (i) => (Math.floor(i / 32) * Math.PI) / 4;
    const grooves = (sign) => [flat[0], flat[0].map((_, i) => 128 + sign * 60 * Math.cos(phase(i))), flat[2]];
    const relief = [flat[0].map((_, i) => 128 + 100 * Math.sin(phase(i)))];
    expect(await directionOf({ 'normal.png': grooves(1), 'height.png': relief })).toMatch(/^opengl .* the height$/);
    expect(await directionOf({ 'normal.png': grooves(-1), 'height.png': relief })).toMatch(/^directx .* the height$/);
  });

  test('an inverted height misleads nothing', async () => {
    expect(await directionOf({ 'normal.png': normal, 'height.png': [inverted(height[0])] })).toMatch(/^opengl/);
  });

  test("where the data cannot tell, the maker's custom does", async () => {
    expect(await directionOf({ 'T_w_N.png': flat, 'T_w_BC.png': colour })).toMatch(/^directx as is usual for Unreal/);
    expect(await directionOf({ 'w_Normal.png': flat, 'w_BaseMap.png': colour })).toMatch(/^opengl .* for Unity/);
  });

  test('a name wins over the data with a warning, and the parameter over both', async () => {
    expect(await directionOf({ 'w_NormalGL.png': directX })).toBe("opengl as the file's name says (doubted)");
    expect(await directionOf({ 'w_NormalGL.png': normal }, { normalDirection: 'directx' })).toBe('directx as set');
  });

  test('an empty blue is worked out', async () => {
    const { maps } = await load({ 'w_normal.png': await png([normal[0], normal[1], new Uint8Array(PIXELS)]) });
    expect(
      largestGap(
        maps.normal[2],
        floats((i) => normal[2][i] / 255),
      ),
    ).toBeLessThan(0.01);
  });
});

describe('bad input', () => {
  const refusal = (files) => readSet(given(files)).then(() => 'accepted', String);

  test('each fault is named', async () => {
    const good = await png(colour);
    const zip = zipped({ 'w_color.png': good })['download.zip'];
    expect(await refusal({})).toMatch(/holds no image\.$/);
    expect(await refusal(zipped({ 'a.usdc': good }))).toMatch(/holds no image\. .*a\.usdc/);
    expect(await refusal({ 'a.zip': zip.subarray(0, 99) })).toMatch(/damaged or cut off/);
    expect(await refusal({ 'a.zip': zip.with(99, zip[99] ^ 1) })).toMatch(/data in the ZIP file is damaged/);
    expect(await refusal({ 'w_color.png': good, 'w_normal.png': good.subarray(0, 99) })).toMatch(
      /w_normal\.png: .*cut off/,
    );
  });

  test('a zip that claims gigabytes is refused before anything is unpacked', async () => {
    const zip = Buffer.from(zipSync({ 'w_color.png': new Uint8Array(1e4) }));
    zip.writeUInt32LE(4e9, zip.indexOf('PK\x01\x02') + 24);
    expect(await refusal({ 'a.zip': zip })).toMatch(/take 4\.0 GB, and a set may take 2\.0 GB/);
  });

  test('a damaged preview is only noted, and damaged pixels name their file', async () => {
    const good = await png(colour);
    const { notes } = await readSet(given({ 'w_color.png': good, 'w_preview.png': good.subarray(0, 99) }));
    expect(notes).toEqual([expect.stringMatching(/^w_preview\.png is passed over: .*cut off/)]);
    const { failure } = await load({ 'w_color.png': good, 'w_normal.png': Buffer.from(good).fill(255, 60, 900) });
    expect(failure.message).toMatch(/^w_normal\.png: This PNG file is damaged/);
  });

  test('two sets fail with a button for each', async () => {
    const { failure } = await load({ ...(await filesIn('Unreal', set)), ...(await filesIn('Poly Haven', set)) });
    expect(failure.quickFixes.map(({ params }) => params.set)).toEqual(['Wall_01', 'rusty_metal']);
  });
});

describe('in a document', () => {
  test('a correction changes the result and its key', async () => {
    const files = await filesIn('Texloom', set);
    const corrected = await load(files, { height: 'roughness:invert', roughness: 'none' });
    expect(wrongMaps(corrected.maps, { height: [inverted(roughness[0])] })).toEqual([]);
    expect(corrected.maps.roughness).toBeUndefined();
    expect(corrected.key).not.toBe((await load(files)).key);
  });

  test('an Image node becomes a Material node, and its Output writes all maps', async () => {
    const { params } = await readSet(given(await filesIn('Unreal', set)));
    const before = graph({ exemplar: ['image', { maxSize: 64 }], result: ['output', {}, { image: 'exemplar' }] });
    const [exemplar, result] = withSet(before, 'exemplar', params, registry).nodes;
    expect(exemplar).toMatchObject({ id: 'exemplar', type: 'material', params: { maxSize: 64, ...params } });
    expect(result).toMatchObject({ type: 'material-output', inputs: before.nodes[1].inputs });
  });

  test('a file and a link carry the files, without their metadata', async () => {
    const tagged = await sharp(await png(colour))
      .withExif({ IFD0: { Artist: 'Somebody' } })
      .jpeg()
      .toBuffer();
    const { params, assets } = await readSet(given({ 'w_color.jpg': tagged, 'w_normal.png': await png(normal) }));
    const text = saveDocument(graph({ set: ['material', params] }), assets);
    for (const form of [text, linkTo('http://localhost/', text)]) {
      const opened = await loadDocument(form);
      expect(assetsOf(opened.document).map(({ hash }) => opened.assets.has(hash))).toEqual([true, true]);
      expect([...opened.assets.values()].some((bytes) => Buffer.from(bytes).includes('Somebody'))).toBe(false);
    }
  });

  test.each([
    [8192, 6, 32],
    [12, 6, 12],
  ])(
    'at a largest side of %i a PNG carries %i files of %i px, which give the same image',
    async (maxSize, count, side) => {
      const { params, assets } = await readSet(given(await filesIn('ambientCG', set)));
      const document = graph({ set: ['material', { ...params, maxSize }] });
      const host = fileHost(assets);
      const withOutput = async ({ port }, use) => {
        let used;
        await run(document, { host, onResult: async (_, outputs) => (used = await use(outputs[port])) });
        return used;
      };
      const exporter = { registry, host, encode: nativeEncoder, withOutput };
      const opened = await loadDocument(await pngWithGraph(await png(colour), { document, assets }, exporter));
      const [carried] = opened.document.nodes;
      expect(carried.params.files.map(({ width }) => width)).toEqual(Array(count).fill(side));
      const original = await runMaterial({ ...params, maxSize }, assets);
      expect(wrongMaps((await runMaterial(carried.params, opened.assets)).maps, original.maps)).toEqual([]);
    },
  );
});

test("the sample's normals have unit length and follow its height", async () => {
  const { maps, size } = await runMaterial({ sample: 'bricks', maxSize: 48 }, new Map());
  expect([Object.keys(maps), size]).toEqual([
    ['colour', 'normal', 'height', 'roughness', 'occlusion'],
    [48, 48],
  ]);
  expect(lengthsOf(maps.normal).every((length) => Math.abs(length - 1) < 1e-5)).toBe(true);
  const rises = maps.height[0].subarray(96).map((below, i) => below - maps.height[0][i]);
  expect(rises.every((rise, i) => rise * (maps.normal[1][i + 48] - 0.5) >= 0)).toBe(true);
  expect(Math.max(...rises)).toBeGreaterThan(0.2);
});
