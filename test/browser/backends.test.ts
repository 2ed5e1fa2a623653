import { describe, expect, test } from 'vitest';
import { setParam } from '../../src/graph-runtime/document/edit.ts';
import { PATIENCE, pixelsOf, useEditor } from '../support/editor.ts';
import { GPU_FLAGS } from '../support/gpu.ts';
import { graph, preset } from '../support/graphs.ts';
import { hosted } from '../support/hosting.ts';

const visit = useEditor(GPU_FLAGS);
const backendOf = (editor) =>
  editor.page
    .locator('.backend')
    .textContent()
    .then((text) => text.trim().replace(', relaxed SIMD', ''));

test('a software GPU is never picked automatically, and the user sees why', async () => {
  const editor = await visit();
  expect(await backendOf(editor)).toMatch(/^WebAssembly, \d+ thread/);
  await editor.page.locator('.backend').click();
  await editor.page.getByText('WebGPU is not used: it is only emulated here').waitFor();
});

test('the number of threads can be chosen', async () => {
  const editor = await visit();
  expect(await backendOf(editor)).toBe('WebAssembly, 1 thread');
  const cores = await editor.page.evaluate(() => Math.min(16, navigator.hardwareConcurrency));
  await editor.page.locator('.backend').click();
  await editor.page.getByLabel('Threads').selectOption('One for each core');
  await expect.poll(() => backendOf(editor), PATIENCE).toMatch(`WebAssembly, ${cores} thread`);
});

describe.each([
  ['webgpu', 'WebGPU', () => globalThis._tfengine.backend.device.destroy()],
  ['webgl', 'WebGL', () => globalThis._tfengine.backend.gpgpu.gl.getExtension('WEBGL_lose_context').loseContext()],
])('with %s chosen', (choice, name, loseDevice) => {
  test('a lost device gives a message, and the run goes on from its checkpoint on the processor', async () => {
    const editor = await visit({ expected: /CONTEXT_LOST|context lost|destroyed|device.* lost/i });
    const document = await preset('gram', { size: 16, exemplarSize: 16, layers: ['level1'], steps: 100_000 });
    await editor.open(setParam(document, 'optimizer', 'method', 'adam'));
    await editor.page.locator('.backend').click();
    await editor.page.getByLabel('Compute on').selectOption(choice);
    await editor.page.keyboard.press('Escape');
    await expect.poll(() => backendOf(editor), PATIENCE).toBe(`${name} (software)`);
    await editor.idle();
    // Stopping saves a checkpoint for certain.
    await editor.button('Run').click();
    await expect.poll(editor.step, PATIENCE).toBeGreaterThan(2);
    await editor.button('Stop').click();
    await editor.idle();
    const checkpoint = await editor.step();
    await editor.type('Steps', checkpoint + 300);
    await editor.button('Run').click();
    await expect.poll(editor.step, PATIENCE).toBeGreaterThan(checkpoint);
    await editor.page
      .workers()
      .findLast((worker) => worker.url().includes('engine'))
      .evaluate(loseDevice);
    await editor.reaches('result', 'computed');
    expect(await editor.notices()).toEqual([expect.stringContaining(`${name} lost its device.`)]);
    expect(await backendOf(editor)).toMatch(/^WebAssembly/);
    expect(
      Number(/Continued from step (\d+)/.exec(await editor.node('optimizer').textContent())[1]),
    ).toBeGreaterThanOrEqual(checkpoint);
  });
});

const solving = (loss, steps = 3) =>
  graph({
    start: ['noise', { width: 40, height: 40 }],
    exemplar: ['pattern', { width: 40, height: 40 }],
    x: ['candidate'],
    loss: [loss, {}, { exemplar: 'exemplar', candidate: 'x' }],
    optimizer: ['optimizer', { method: 'adam', steps }, { start: 'start', loss: 'loss.loss' }],
    blur: ['blur', {}, { image: 'optimizer.image' }],
    result: ['output', {}, { image: 'blur' }],
  });
const madeOn = async (editor, id) =>
  /Made on (.*?)(, relaxed SIMD)?\./.exec(await editor.node(id).locator('.status').getAttribute('title'))[1];
const storedRaces = ({ page }) => page.evaluate(() => JSON.parse(localStorage['texloom-races']));

test('Automatic races the backends, shows both times, and runs a solver on the winner that it remembers', async () => {
  const damaged = () =>
    void (localStorage['texloom-races'] ??= '[null, {"kind": 1}, {"device": "", "kind": "", "cpuMs": "x"}]');
  const editor = await visit({
    settings: { raceSoftware: true },
    prepare: (context) => context.addInitScript(damaged),
  });
  await expect.poll(() => backendOf(editor), PATIENCE).toBe('WebAssembly or WebGPU (software)');
  await editor.open(solving('gram-loss'));
  await editor.run();
  const races = await storedRaces(editor);
  const time = expect.any(Number);
  expect(races).toMatchObject([{ kind: 'Optimizer, Gram loss, about 32 px', cpuMs: time, gpuMs: time }]);
  const [race] = races;
  expect(await madeOn(editor, 'optimizer')).toMatch(race.gpuMs < race.cpuMs ? 'WebGPU' : 'WebAssembly');
  expect(await editor.node('optimizer').textContent()).toMatch(
    /Runs on Web.*: [\d.]+ m?s a step, against [\d.]+ m?s on Web/,
  );
  const expected = (await pixelsOf(await editor.result())).data;

  await editor.page.evaluate((won) => (localStorage['texloom-races'] = JSON.stringify([won])), {
    ...race,
    cpuMs: 7,
    gpuMs: 2,
  });
  await editor.page.reload();
  await editor.node('optimizer').waitFor();
  // A parameter that Adam's steps ignore gives the same picture under another key.
  await editor.open(setParam(solving('gram-loss'), 'optimizer', 'patience', 21));
  await editor.run();
  expect([await madeOn(editor, 'optimizer'), await madeOn(editor, 'blur'), await editor.notices()]).toEqual([
    'WebGPU (software)',
    'WebAssembly, 1 thread',
    [],
  ]);
  expect(await editor.node('optimizer').textContent()).toContain(
    'Runs on WebGPU (software): 2.0 ms a step, against 7.0 ms on WebAssembly, at about 32 px.',
  );
  const found = (await pixelsOf(await editor.result())).data;
  expect(Math.max(...found.map((value, i) => Math.abs(value - expected[i])))).toBeLessThanOrEqual(1);

  await editor.open(solving('patch-loss'));
  await editor.run();
  expect([await madeOn(editor, 'optimizer'), await editor.notices()]).toEqual(['WebAssembly, 1 thread', []]);
  expect(await editor.node('optimizer').textContent()).toContain('WebGPU (software) cannot run this.');
  await editor.page.locator('.backend').click();
  expect(await editor.page.getByRole('table', { name: 'Races' }).locator('tbody tr').allTextContents()).toEqual([
    expect.stringMatching(/Patch loss.*Cannot$/),
    'Optimizer, Gram loss, about 32 px7.0 ms2.0 ms',
  ]);
  await editor.button('Forget these times').click();
  expect(await storedRaces(editor)).toEqual([]);
});

test('the benchmark fills a table that can be stopped and copied, also beside races that cannot be read', async () => {
  const editor = await visit({
    permissions: ['clipboard-read', 'clipboard-write'],
    prepare: (context) => context.addInitScript(() => void (localStorage['texloom-races'] = '{"a": [')),
  });
  await editor.page.locator('.backend').click();
  await editor.button('Benchmark this device').click();
  const button = (name) => editor.dialog().getByRole('button', { name, exact: true });
  await button('Start').click();
  await editor
    .dialog()
    .locator('td', { hasText: /\d m?s/ })
    .first()
    .waitFor();
  await button('Stop').click();
  await button('Start').waitFor();
  await expect.poll(() => editor.page.workers().length, PATIENCE).toBe(1);
  await button('Copy').click();
  await button('Copied').waitFor();
  const text = await editor.page.evaluate(() => navigator.clipboard.readText());
  expect(text).toMatch(/^\| Time of a step \| WebAssembly, 1 thread[^|]* \| WebGPU \| WebGL \|\n/);
  expect(text).toMatch(/\| Gram loss, built-in network, 64 px \| [\d.]+ m?s \| {2}\| {2}\|/);
});

test('on a static host without headers the service worker brings threads; without it, one thread gives the same picture', async () => {
  const url = await hosted('dist/app', { isolated: false, base: '/some/folder/' });
  const document = await preset('gram', { size: 64, steps: 8, exemplarSize: 48 });
  const pictureOf = async (editor) => {
    await editor.open(document);
    await editor.run();
    return (await pixelsOf(await editor.result())).data;
  };
  const threaded = await visit({ url, settings: { threads: 0 } });
  await threaded.page.waitForFunction(() => crossOriginIsolated);
  const cores = await threaded.page.evaluate(() => Math.min(16, navigator.hardwareConcurrency));
  await expect.poll(() => backendOf(threaded), PATIENCE).toMatch(`WebAssembly, ${cores} thread`);
  const expected = await pictureOf(threaded);

  const alone = await visit({
    url: await hosted('dist/app', { isolated: false, files: { '/coi-serviceworker.js': '' } }),
    settings: { threads: 0 },
  });
  expect(await backendOf(alone)).toBe('WebAssembly, 1 thread');
  expect((await pictureOf(alone)).equals(expected)).toBe(true);
  await alone.page.locator('.backend').click();
  await alone.page.getByText('not cross-origin isolated, so WebAssembly runs on one thread').waitFor();
});
