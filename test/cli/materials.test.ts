import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encode } from 'fast-png';
import { zipSync } from 'fflate';
import sharp from 'sharp';
import { afterAll, expect, test } from 'vitest';
import { loadGraph, runGraph } from '../../src/cli/api.ts';
import { encodeExr } from '../../src/ops/formats/exr/encode.ts';
import { ENGINES } from '../../src/ops/materials/export/engines.ts';
import { settings, sharedProcess, workFolder } from '../support/cli.ts';
import { gltfProblems, readPng, scattered } from '../support/exported-materials.ts';
import { ownRedis } from '../support/redis.ts';
import { shared, sharedTest } from '../support/shared.ts';

const process = sharedProcess();
afterAll(process.close);

const node = (id, type, inputs = {}, params = {}) => ({ id, type, version: 1, position: [0, 0], params, inputs });
const FROM_EXEMPLAR = { image: { node: 'exemplar', port: 'image' } };
const graph = (source, ...outputs) =>
  JSON.stringify({
    format: 'texloom',
    version: 1,
    title: 'Untouched',
    controls: [],
    nodes: [node('exemplar', source), ...outputs.map(([id, type, params]) => node(id, type, FROM_EXEMPLAR, params))],
  });
const UNTOUCHED = graph('material', ['result', 'material-output']);

/** By the suffix of a source's name: the file that it is written to, and its channels. */
const MAPS = {
  Color: ['result.png', 4],
  NormalGL: ['normal.png', 3],
  Displacement: ['height.png', 1],
  Roughness: ['roughness.png', 1],
  AmbientOcclusion: ['occlusion.png', 1],
  Metalness: ['metalness.png', 1],
  Emission: ['emission.png', 3],
};
const FOUR = ['Color', 'NormalGL', 'Displacement', 'Roughness'];

/** A real surface, since the direction of a normal map that is named _N is told from its slopes. */
const wave = (x, y) => 0.5 + 0.4 * Math.sin((Math.PI * x) / 6) * Math.sin((Math.PI * y) / 4);
const RELIEF = {
  Displacement: wave,
  NormalGL(x, y, c) {
    const vector = [wave(x - 1, y) - wave(x + 1, y), wave(x, y + 1) - wave(x, y - 1), 1];
    return vector[c] / Math.hypot(...vector) / 2 + 0.5;
  },
};

function setOf(name, suffixes = FOUR, depth = 8) {
  const [width, height] = [24, 16];
  const file = (suffix, seed) => {
    const channels = MAPS[suffix][1];
    const value = RELIEF[suffix] ?? scattered(seed + name.length, depth);
    const data = (depth === 8 ? Uint8Array : Uint16Array).from({ length: width * height * channels }, (_, i) =>
      Math.round(
        value(Math.floor(i / channels) % width, Math.floor(i / channels / width), i % channels) * (2 ** depth - 1),
      ),
    );
    return [`${name}_${suffix}.png`, encode({ width, height, channels, depth, data })];
  };
  return Object.fromEntries(suffixes.map(file));
}

function setUp() {
  const folder = workFolder();
  const put = (where, files) => {
    mkdirSync(folder.path(where), { recursive: true });
    for (const [name, bytes] of Object.entries(files)) writeFileSync(folder.path(where, name), bytes);
  };
  put('.', { 'untouched.json': UNTOUCHED });
  const run = (...words) => process.texloom(folder.path(), 'run', ...words, '--no-cache', '--threads', '1');
  const read = (...parts) => readFileSync(folder.path(...parts));
  return { ...folder, put, run, read, list: (where) => readdirSync(folder.path(where)).sort() };
}

function valuesOf(bytes) {
  const { data, depth } = readPng(bytes);
  return Array.from(data, (level) => (depth === 8 ? 257 * level : level));
}

test.each([8, 16])("maps of %i bits come back with the same values, also through each engine's zip", async (depth) => {
  const { put, run, read } = setUp();
  const set = setOf('wall', Object.keys(MAPS), depth);
  put('wall', set);
  const expectSame = (out) => {
    for (const [suffix, [name]] of Object.entries(MAPS))
      expect(valuesOf(read(out, name)), `${out}/${name}`).toEqual(valuesOf(set[`wall_${suffix}.png`]));
  };
  for (const engine of Object.keys(ENGINES)) {
    const made = await run(
      'untouched.json',
      '--input',
      'exemplar=wall',
      '--set',
      `result.engine=${engine}`,
      '--out',
      'first',
      '--json',
    );
    const names = [...Object.values(MAPS).map(([name]) => name), 'material.glb', `wall-${engine}.zip`];
    expect(JSON.parse(made.out).outputs).toEqual(names.map((name) => join('first', name)));
    const again = await run('untouched.json', '--input', `exemplar=first/wall-${engine}.zip`, '--out', engine);
    expect(again.code, again.err).toBe(0);
    expectSame(engine);
  }
  expectSame('first');
  expect(readPng(read('first/normal.png')).depth).toBe(depth);
  await run('first/result.png', '--out', 'rerun');
  expectSame('rerun');
  await run('untouched.json', '--input', 'exemplar=first', '--out', 'reloaded');
  expectSame('reloaded');
});

sharedTest('the real sets come back with the same values, and their .glb is valid', async () => {
  const { run, read } = setUp();
  const packed = { arm: ['occlusion', 'roughness', 'metalness'] };
  const single = {
    Color: 'result',
    diff: 'result',
    NormalGL: 'normal',
    nor_gl: 'normal',
    Displacement: 'height',
    disp: 'height',
    Roughness: 'roughness',
    AmbientOcclusion: 'occlusion',
  };
  for (const set of ['Rock015', 'Tiles088', 'castle_brick_broken_06', 'coast_sand_rocks_02']) {
    const folder = shared('materials', set);
    expect((await run('untouched.json', '--input', `exemplar=${folder}`, '--out', set)).code).toBe(0);
    for (const file of readdirSync(folder)) {
      const role = file.slice(set.length + 1).replace(/^1K-JPG_|(_1k)?\.jpg$/g, '');
      const source = sharp(join(folder, file), { ignoreIcc: single[role] !== 'result' });
      for (const [channel, name] of (packed[role] ?? [single[role]]).entries()) {
        const written = sharp(read(set, `${name}.png`));
        const grey = name !== 'result' && name !== 'normal';
        const [a, b] = await Promise.all([
          (grey ? source.clone().extractChannel(channel) : source).raw().toBuffer(),
          (grey ? written.toColourspace('b-w') : written).raw().toBuffer(),
        ]);
        expect(a.equals(b), `${file} as ${name}`).toBe(true);
      }
    }
    expect(await gltfProblems(read(set, 'material.glb'))).toEqual([]);
  }
});

test('an Image node takes a set as a folder, a zip or several files, and says what it passed over', async () => {
  const { put, run, read, list } = setUp();
  const set = setOf('wall');
  put('.', { 'photo.json': graph('image', ['result', 'output']), 'wall.zip': zipSync(set) });
  put('wall', { ...set, 'licence.pdf': 'text', 'wall_xyz.png': set['wall_Roughness.png'] });
  const inputs = [['wall'], ['wall.zip'], Object.keys(set).map((name) => `wall/${name}`)];
  for (const [i, paths] of inputs.entries()) {
    const given = paths.flatMap((path) => ['--input', `exemplar=${path}`]);
    const { out, err } = await run(
      'photo.json',
      ...given,
      ...settings({ engine: 'godot', 'exemplar.roughness': 'none' }),
      '--out',
      `${i}`,
      '--json',
    );
    expect(list(`${i}`), err).toEqual(['height.png', 'material.glb', 'normal.png', 'result.png', 'wall-godot.zip']);
    expect(valuesOf(read(`${i}/normal.png`))).toEqual(valuesOf(set['wall_NormalGL.png']));
    for (const told of i === 0 ? [err, JSON.parse(out).notes.join()] : [])
      expect(told).toMatch(/licence\.pdf[^]*wall_xyz\.png/);
  }
});

test("a zip is named after the folder if the files give no name, and a photo is a material's colour", async () => {
  const { put, run, list } = setUp();
  const [colour, normal] = Object.values(setOf('wall'));
  put('old wall (2)', { 'albedo.png': colour, 'normal.png': normal });
  put('.', { 'moss.png': colour });
  await run('untouched.json', '--input', 'exemplar=old wall (2)', '--set', 'result.engine=unity', '--out', 'a');
  await run('untouched.json', '--input', 'exemplar=moss.png', '--set', 'result.engine=unity', '--out', 'b');
  expect(list('a')).toContain('old_wall_2-unity.zip');
  expect(list('b')).toEqual(['material.glb', 'moss-unity.zip', 'result.png']);
});

test('a map from a float file gets 16 bits', async () => {
  const { put, run, read } = setUp();
  const data = Float32Array.from({ length: 24 * 16 * 3 }, (_, i) => 0.1 + Math.floor(i / 3) / 997);
  const exr = await encodeExr({ width: 24, height: 16, channels: 3, data, content: 'data' }, async () => {});
  put('wall', { ...setOf('wall', ['Color']), 'wall_Roughness.exr': exr });
  await run('untouched.json', '--input', 'exemplar=wall');
  const levels = Array.from({ length: 24 * 16 }, (_, i) => Math.round(65535 * data[3 * i]));
  expect(valuesOf(read('roughness.png'))).toEqual(levels);
});

test('outputs do not share a file', async () => {
  const { put, run, list } = setUp();
  put('wall', setOf('wall', FOUR.slice(0, 2)));
  const zipped = ['material-output', { engine: 'unity' }];
  put('.', {
    'two.json': graph('material', ['result', ...zipped], ['other', ...zipped], ['normal', 'output']),
    'clash.json': graph('material', ['other', 'material-output'], ['other-normal', 'output']),
  });
  await run('two.json', '--input', 'exemplar=wall', '--out', 'made');
  expect(list('made').join(' ')).toBe(
    'material.glb normal.png other-material.glb other-normal.png other.png result-normal.png result.png wall-other-unity.zip wall-unity.zip',
  );
  expect(await run('clash.json')).toMatchObject({
    code: 2,
    err: expect.stringContaining('both write other-normal.png'),
  });
});

test("an earlier run's maps are removed, but a user's files of those names are only pointed out", async () => {
  const { put, run, list } = setUp();
  put('full', setOf('wall'));
  put('small', setOf('moss', ['Color']));
  await run('untouched.json', '--input', 'exemplar=full', '--out', 'made');
  put('made', { 'height.png': 'edited', 'metalness.png': 'mine' });
  const { err } = await run('untouched.json', '--input', 'exemplar=small', '--out', 'made');
  expect(list('made')).toEqual(['height.png', 'material.glb', 'metalness.png', 'result.png']);
  expect(err).toContain("Removed an earlier run's normal.png, roughness.png");
  expect(err).toContain('no part of this result: height.png, metalness.png');
});

test("a set's folder can take the results again and again, but none replaces one of its files", async () => {
  const { put, run, read, list } = setUp();
  const set = setOf('wall');
  put('wall', set);
  const words = ['untouched.json', '--input', 'exemplar=wall', '--set', 'result.engine=unreal', '--out', 'wall'];
  await run(...words);
  const first = list('wall').map((name) => read('wall', name));
  expect(await run(...words)).toMatchObject({ code: 0, err: expect.stringContaining("an earlier run's result") });
  expect(list('wall').map((name) => read('wall', name))).toEqual(first);
  put('plain', { 'colour.png': set['wall_Color.png'], 'normal.png': set['wall_NormalGL.png'] });
  const refused = await run('untouched.json', '--input', 'exemplar=plain', '--out', 'plain');
  expect([refused.code, list('plain')]).toEqual([2, ['colour.png', 'normal.png']]);
  expect(refused.err).toContain('it is an input');
});

test('a bad set exits with 2 and one line', async () => {
  const { put, run } = setUp();
  const set = setOf('wall');
  put('empty', {});
  put('two', { ...set, ...setOf('moss') });
  put('broken', { ...set, 'wall_NormalGL.png': set['wall_NormalGL.png'].subarray(0, 60) });
  put('.', { 'cut.zip': zipSync(set).subarray(0, 500) });
  const causes = {
    absent: 'no such file',
    empty: 'no image',
    two: 'moss, wall',
    broken: 'wall_NormalGL.png',
    'cut.zip': 'cut off',
  };
  for (const [path, cause] of Object.entries(causes)) {
    const { code, err } = await run('untouched.json', '--input', `exemplar=${path}`);
    expect([code, err.trim().split('\n')], path).toEqual([2, [expect.stringContaining(cause)]]);
  }
});

test('the API takes a set, and gives all its files', async () => {
  const { put, path } = setUp();
  const set = setOf('wall');
  put('wall', { ...set, 'licence.pdf': 'text' });
  const untouched = (await loadGraph(new TextEncoder().encode(UNTOUCHED))).set({ 'result.engine': 'blender' });
  for (const given of [path('wall'), zipSync(set), Object.keys(set).map((name) => path('wall', name))]) {
    const { files, outputs, notes } = await runGraph(await untouched.withInput('exemplar', given), { threads: 1 });
    expect([...files.keys()].join(' ')).toBe(
      'result.png normal.png height.png roughness.png material.glb wall-blender.zip',
    );
    expect(valuesOf(outputs.get('result').bytes)).toEqual(valuesOf(set['wall_Color.png']));
    expect(notes.join().includes('licence.pdf')).toBe(typeof given === 'string');
  }
});

test('a batch takes subfolders, zips and loose sets, resumes, and gives the same through a queue', async (context) => {
  const { put, texloom, read, path } = setUp();
  put('.', { 'photo.json': graph('image', ['result', 'output']) });
  put('sets/brick.v2/textures', setOf('brick'));
  put('sets', {
    'sand.zip': zipSync(setOf('sand')),
    'cut.zip': 'PK',
    ...setOf('moss'),
    ...setOf('bark', FOUR.slice(0, 2)),
  });
  cpSync(path('sets'), path('copy'), { recursive: true });
  const batch = async (folder, ...flags) => {
    const words = ['batch', 'photo.json', '--input', `exemplar=${folder}`, '--set', 'engine=unity', '--out', folder];
    const { code } = await texloom(...words, '--no-cache', ...flags);
    const { jobs } = JSON.parse(read(folder, 'manifest.json'));
    return { code, jobs, statuses: jobs.map(({ status }) => status).join(' ') };
  };
  const first = await batch('sets', '--jobs', '1');
  expect([first.code, first.statuses]).toEqual([1, 'done done failed done done']);
  expect(
    first.jobs.map(({ outputs }) => outputs.find((name) => name.endsWith('.zip'))?.replace(/-\w{10}\//, '/')),
  ).toEqual([
    'bark/bark-unity.zip',
    'brick-v2/brick-unity.zip',
    undefined,
    'moss/moss-unity.zip',
    'sand/sand-unity.zip',
  ]);
  expect(readPng(read('sets/sheet.png')).width).toBeGreaterThan(3 * 24);
  expect((await batch('sets')).statuses).toBe('skipped skipped failed skipped skipped');
  const redis = await ownRedis(context);
  await redis.worker();
  const filesOf = ({ jobs }, folder) =>
    jobs.flatMap(({ outputs }) => outputs.map((name) => [name, read(folder, name)]));
  expect(filesOf(await batch('copy', ...redis.queue), 'copy')).toEqual(filesOf(first, 'sets'));
});
