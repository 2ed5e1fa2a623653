import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sha256 } from 'hash-wasm';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { fileHost } from '../../src/cli/file-host.ts';
import { setParam } from '../../src/graph-runtime/document/edit.ts';
import { graph, preset, run } from '../support/graphs.ts';
import { pytorchProcess } from '../support/pytorch.ts';
import { randomWeights, safetensors } from '../support/weights.ts';

const python = pytorchProcess();
const STONES = 'test/fixtures/stones.png';
const WALL = 'test/fixtures/wall-1200x800.jpg';

const command = (folder, ...words) =>
  python.ask('result = command(folder, words)', { folder, words: ['--out', join(folder, 'out.png'), ...words] });
const written = (folder) => sharp(join(folder, 'out.png')).raw().toBuffer({ resolveWithObject: true });
const rms = (a, b) => Math.sqrt(a.reduce((sum, value, i) => sum + (value - b[i]) ** 2, 0) / a.length);
const NHWC = '.permute(0, 2, 3, 1).flatten().tolist()';

const optimizing = (optimizer, more = {}, inputs = {}) =>
  graph({
    exemplar: ['image', { maxSize: 40 }],
    x: ['candidate'],
    soft: ['pyramid', { levels: 2 }, { image: 'x' }],
    target: ['pyramid', { levels: 2 }, { image: 'exemplar' }],
    loss: ['deep-correlation', {}, { exemplar: 'target.features', candidate: 'soft.features' }],
    start: ['noise', { width: 21, height: 18, kind: 'shuffled', seed: 5 }, { image: 'exemplar' }],
    solver: ['optimizer', { steps: 12, ...optimizer }, { start: 'start', loss: 'loss.loss', ...inputs }],
    ...more,
  });
const large = { start: ['noise', { width: 131, height: 129, kind: 'fractal' }] };
const hold = [{ hold: ['mask', {}, { image: 'exemplar' }] }, { hold: 'hold' }];

describe('the script ends where the Optimizer does', () => {
  test.each([
    ['L-BFGS', optimizing({})],
    [
      'L-BFGS against the bounds',
      optimizing({ tile: 'x' }, { start: ['noise', { width: 20, height: 20, contrast: 2 }] }),
    ],
    ['Adam', optimizing({ method: 'adam', schedule: 'cosine', scheduleSteps: 8, clip: 0.001 })],
    ['Adam with held pixels', optimizing({ method: 'adam', schedule: 'stairs', scheduleSteps: 8 }, ...hold)],
    [
      'gradient descent',
      optimizing(
        { method: 'gradient-descent', schedule: 'exponential', scheduleSteps: 9, learningRate: 0.005 },
        { start: ['noise', { width: 20, height: 17, kind: 'gaussian' }] },
      ),
    ],
    ['a plateau', optimizing({ plateau: 90, patience: 2, steps: 50 })],
    ['a start from the texture', optimizing({}, { start: ['start', { from: 'texture' }, { texture: 'exemplar' }] })],
    ['levels', optimizing({ levels: 4, coarseSteps: 3, steps: 8 }, { ...large, ...hold[0] }, hold[1])],
    ['levels that the steps do not reach', optimizing({ levels: 3, coarseSteps: 3, steps: 5 }, large)],
    ['shares', optimizing({ levelSteps: '50% 30% 20%', carry: 'change', steps: 9, tile: false }, large)],
    [
      'two stages',
      optimizing(
        { steps: 2 },
        {
          ...large,
          first: [
            'optimizer',
            { levelSteps: '3 3 0', carry: 'change', steps: 6 },
            { start: 'start', loss: 'loss.loss' },
          ],
        },
        { start: 'first' },
      ),
    ],
  ])('with %s', async (_, document) => {
    const { values } = await run(document, { targets: ['start', 'solver'] });
    const { folder } = await python.write(document);
    const pixels = await python.ask(`result = load(folder).synthesize()${NHWC}`, { folder });
    expect(rms(pixels, values.get('solver'))).toBeLessThan(0.02 * rms(values.get('start'), values.get('solver')));
  });
});

describe('the command', () => {
  test('takes another exemplar, size, seed and tiling, with no other file beside it, and names its device', async () => {
    const { folder } = await python.write(await preset('gram'));
    rmSync(join(folder, 'exemplar.npy'));
    const words = ['--exemplar', WALL, '--exemplar-size', '48', '--size', '33x20', '--steps', '6', '--tile', 'x'];
    const { code, out, err } = await command(folder, ...words);
    expect([code, out]).toEqual([0, `${join(folder, 'out.png')}\n`]);
    expect(err).toMatch(/^Device: (cpu|cuda|mps)/m);
    expect(err).toContain('scaled down from 1200x800 to 48x32');
    const losses = [...err.matchAll(/^Step (\d+), 33x20: loss (\S+) \(Gram .*, Total variation .*\)$/gm)];
    expect(losses.at(-1)[1]).toBe('6');
    expect(Number(losses.at(-1)[2])).toBeLessThan(Number(losses[0][2]));
    const first = await written(folder);
    expect(first.info).toMatchObject({ width: 33, height: 20 });
    await command(folder, ...words, '--seed', '2');
    expect(rms([...(await written(folder)).data], first.data)).toBeGreaterThan(3);
  });

  test.each([
    [WALL, { maxSize: 50, window: [0.1, 0.2, 0.9, 0.7] }],
    ['test/fixtures/cases/stones-holes.png', { maxSize: 30 }],
  ])('reads %s as the Image node does', async (path, params) => {
    const bytes = readFileSync(path);
    const file = { hash: await sha256(bytes), name: 'photo' };
    const assets = new Map([[file.hash, bytes]]);
    const document = optimizing({}, { exemplar: ['image', { file, ...params }] });
    const { values } = await run(document, { targets: ['exemplar'], host: fileHost(assets) });
    const { folder } = await python.write(document, { assets });
    const code = `result = load(folder).load_picture(path, size, window)[:, :3]${NHWC}`;
    const pixels = await python.ask(code, {
      folder,
      path,
      size: params.maxSize,
      window: params.window ?? [0, 0, 1, 1],
    });
    expect(pixels).toHaveLength(values.get('exemplar').length);
    expect(rms(pixels, values.get('exemplar'))).toBeLessThan(0.5 / 255);
  });

  test('fails with one line that names the cause', async () => {
    const { folder } = await python.write(await preset('gram-vgg', { size: 16, exemplarSize: 16 }));
    const weights = (bytes) => (writeFileSync(join(folder, 'vgg19.safetensors'), bytes), ['--weights', folder]);
    const own = join(folder, 'own.png');
    writeFileSync(own, readFileSync(STONES));
    const shallow = safetensors(randomWeights('vgg19', 'relu1_2'));
    for (const [words, cause] of [
      [() => ['--weights', folder], /There is no .*vgg19.safetensors.*texloom weights download vgg19/],
      [() => weights('not weights'), /vgg19.safetensors is not a whole safetensors file/],
      [() => weights(shallow.subarray(0, 5000)), /is not a whole safetensors file/],
      [() => weights(shallow), /has no features.5 of vgg19/],
      [() => [...weights(shallow), '--exemplar', STONES, '--exemplar-size', '4'], /needs a picture of at least 8 px/],
      [() => ['--exemplar', 'absent.png'], /Cannot read absent.png: No such file/],
      [() => ['--exemplar', 'package.json'], /Cannot read package.json/],
      [() => ['--size', '0'], /--size: must be a whole number from 1 up/],
      [() => ['--steps', '1.5'], /--steps: must be a whole number/],
      [() => ['--out', join(folder, 'absent', 'a.png')], /Cannot write .*a folder that exists/],
      [() => ['--exemplar', own, '--out', own], /it is an input, and would be replaced/],
      [() => ['--out', 'a.txt'], /ends in .png/],
      [() => ['--device', 'abacus'], /Cannot use the device abacus/],
      [() => ['--colour'], /unrecognized arguments: --colour/],
    ]) {
      const { code, err } = await command(folder, ...words());
      expect([code, err]).toEqual([2, expect.stringMatching(cause)]);
      expect(err).toMatch(/^texture_loss.py: .*\n$/);
    }
    expect(existsSync(join(folder, 'out.png'))).toBe(false);
  });

  test('has a flag for each further picture, and matches colours itself for another one', async () => {
    const document = setParam(
      await preset('style-transfer', { size: 32, exemplarSize: 32 }),
      'network',
      'model',
      'wavelet',
    );
    const { folder } = await python.write(document);
    const { code, err } = await command(
      folder,
      '--content',
      WALL,
      '--exemplar',
      STONES,
      '--size',
      '36',
      '--steps',
      '2',
    );
    expect([code, err]).toEqual([0, expect.stringContaining('so the script computes it')]);
    expect((await written(folder)).info).toMatchObject({ width: 36, height: 24 });
    const { values } = await run(document, { targets: ['colours'] });
    const matched = await python.ask(
      `module = load(folder)
content, exemplar = (module.as_picture(None, name + ".npy") for name in ("content", "exemplar"))
result = module.match_colours(module.resize_image(content, 32, 32), exemplar, method).pixels${NHWC}`,
      { folder, method: document.nodes.find(({ id }) => id === 'colours').params.method },
    );
    expect(rms(matched, values.get('colours'))).toBeLessThan(0.01);
  });

  test("takes a mask's file, at export and as a flag", async () => {
    const bytes = readFileSync('test/fixtures/cases/mask-white.png');
    const file = { hash: await sha256(bytes), name: 'mask.png' };
    const document = optimizing(
      {},
      {
        mask: ['mask', { file, invert: true }, { image: 'exemplar' }],
        target: ['apply-mask', {}, { features: 'exemplar', mask: 'mask' }],
        loss: ['gram-loss', {}, { exemplar: 'target.features', candidate: 'x' }],
      },
    );
    const { folder } = await python.expectSameLoss(document, { assets: new Map([[file.hash, bytes]]) });
    const firstLoss = async (...words) =>
      Number(/loss (\S+)/.exec((await command(folder, '--steps', '1', ...words)).err)[1]);
    const stored = await firstLoss();
    expect((await firstLoss('--mask-file', 'test/fixtures/cases/mask-white.png')) / stored).toBeCloseTo(1, 3);
    expect(await firstLoss('--mask-file', STONES)).not.toBe(stored);
  });

  test("keeps a photo's alpha for the nodes that read it", async () => {
    const bytes = readFileSync('test/fixtures/cases/stones-holes.png');
    const file = { hash: await sha256(bytes), name: 'holes.png' };
    const document = optimizing(
      {},
      {
        exemplar: ['image', { file, maxSize: 32 }],
        target: ['apply-mask', {}, { features: 'exemplar', mask: 'exemplar.alpha' }],
        loss: ['histogram-loss', {}, { exemplar: 'target.features', candidate: 'x' }],
      },
    );
    await python.expectSameLoss(document, { assets: new Map([[file.hash, bytes]]) });
  });

  test('starts from the stored quilt, and from patches of any other exemplar or size', async () => {
    const document = await preset('quilt-then-refine', { size: 40, exemplarSize: 48, block: 16 });
    const { values } = await run(document, { targets: ['start'] });
    const { folder, files, departures } = await python.write(document);
    expect(files.map(({ name }) => name).sort()).toEqual(['exemplar.npy', 'start.npy', 'texture_loss.py']);
    expect(departures).toEqual([expect.stringMatching(/"start" was computed at export, and is in start.npy/)]);
    const standsIn = /"start" was computed for another .*, so blended patches/;
    expect((await command(folder, '--steps', '1')).err).not.toMatch(standsIn);
    expect(
      rms(
        Array.from((await written(folder)).data, (value) => value / 255),
        values.get('start'),
      ),
    ).toBeLessThan(0.002);
    expect((await command(folder, '--steps', '1', '--exemplar', STONES)).err).toMatch(standsIn);
    expect((await command(folder, '--steps', '1', '--size', '51x7')).err).toMatch(standsIn);
    expect((await written(folder)).info).toMatchObject({ width: 51, height: 7 });
  });

  test('takes a photo as it is where its preparation was stored, and synthesizes only what was synthesized', async () => {
    const document = setParam(await preset('high-resolution', { size: 40 }), 'exemplar', 'maxSize', 64);
    const { folder, code } = await python.write(document);
    expect(code).toMatch(/clean = scale_photo\(exemplar/);
    const ran = await command(folder, '--exemplar', STONES, '--size', '36', '--steps', '2', '--structure-steps', '2');
    expect([ran.code, ran.err]).toEqual([0, expect.stringMatching(/"clean" .*, so its picture is used unprepared/)]);
    expect(ran.err).toMatch(/"apply" .*, so blended patches/);
    expect((await written(folder)).info).toMatchObject({ width: 36, height: 36 });
  });

  test('refuses another exemplar where a stored mask was made of the first', async () => {
    const document = optimizing(
      {},
      {
        pattern: ['measure-pattern', {}, { image: 'exemplar' }],
        odd: ['find-one-offs', {}, { image: 'exemplar', pattern: 'pattern.pattern' }],
      },
      { hold: 'odd' },
    );
    const { folder } = await python.write(document);
    expect((await command(folder, '--steps', '1')).code).toBe(0);
    expect(await command(folder, '--exemplar', STONES)).toMatchObject({
      code: 2,
      err: expect.stringContaining('Export again'),
    });
  });

  test("optimizes pixels with an NCA trainer's loss, by Adam if that is random, and says so", async () => {
    const { folder } = await python.write(await preset('nca-large', { exemplarSize: 24 }));
    const { code, err } = await command(folder, '--size', '16', '--steps', '2');
    expect([code, err]).toEqual([0, expect.stringMatching(/"trainer" is not exported, only its loss.* by Adam/)]);
  });
});

test('titles, notes and ids stay comments and literals, whatever they hold', async () => {
  const marker = 'raise SystemExit(99)';
  const breaks = [
    '\n',
    '\r',
    '\r\n',
    '\f',
    '\v',
    '\0',
    '\x1a',
    '\x85',
    '\u2028',
    '\u2029',
    '\\\n',
    '"""',
    "'''",
    '\ud800',
    '\udc00',
    '\u202e',
    '\ue000',
  ];
  const text = `# -*- coding: utf-7 -*- +AAo-${marker}${breaks.map((each) => `${each}${marker}`).join('')} {0} %s 😀 \\`;
  const name = `"\\\n\0\ud800\ue000x${marker}`;
  const nodes = graph({
    import: ['image', { maxSize: 24 }],
    class: ['candidate'],
    self: ['add-map', { role: 'data', name }, { image: 'import', map: 'class' }],
    纹理: ['pick-map', { role: 'data', name }, { image: 'self' }],
    '1': ['blur', {}, { image: '纹理' }],
    'ﬁ-é': ['image', { maxSize: 20, sample: 'weave' }],
    forward: ['gram-loss', {}, { exemplar: 'import', candidate: '1' }],
    Forward: ['histogram-loss', {}, { exemplar: 'ﬁ-é', candidate: '1' }],
    torch: ['total-variation', {}, { image: 'class' }],
    None: ['combine', {}, { term1: 'forward.loss', term2: 'Forward.loss', term3: 'torch.loss' }],
    gram_of: ['noise', { width: 9, height: 9 }],
    __proto__x: ['optimizer', { steps: 2 }, { start: 'gram_of', loss: 'None.loss' }],
  });
  const document = {
    ...nodes,
    title: text,
    description: text,
    annotations: [{ id: 'note', kind: 'note', text, position: [0, 0], size: [1, 1] }],
    nodes: nodes.nodes.map((node) => ({ ...node, title: text })),
  };
  const { folder } = await python.expectSameLoss(document);
  expect((await command(folder)).code).toBe(0);
  const found = await python.ask(
    `import tokenize
with open(folder + "/texture_loss.py", "rb") as file:
    tokens = list(tokenize.tokenize(file.readline))
result = [tokens[0].string, sorted({tokenize.tok_name[each.type] for each in tokens if "SystemExit" in each.string})]`,
    { folder },
  );
  expect(found).toEqual(['utf-8', ['COMMENT', 'STRING']]);
});

test.each(['gram', 'custom-loss', 'high-resolution', 'portilla-simoncelli-loss', 'feature-visualization'])(
  'the script of %s defines every name that it reads, and reads every name that it defines',
  async (name) => {
    const small = await preset(name, { size: 40 });
    const { folder } = await python.write(
      name === 'high-resolution' ? setParam(small, 'exemplar', 'maxSize', 64) : small,
    );
    const code = `
import builtins, symtable
top = symtable.symtable(open(folder + "/texture_loss.py", encoding="utf-8").read(), "texture_loss.py", "exec")
read, tables = set(), [top]
for table in tables:
    read |= {each.get_name() for each in table.get_symbols() if each.is_referenced() and each.is_global()}
    tables += table.get_children()
own = {each.get_name() for each in top.get_symbols() if each.is_assigned() or each.is_imported()}
result = [sorted(name for name in read - own - set(dir(builtins)) if name[:2] != "__"), sorted(own - read)]`;
    expect(await python.ask(code, { folder })).toEqual([[], []]);
  },
);
