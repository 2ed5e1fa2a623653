import { describe, expect, onTestFinished, test } from 'vitest';
import { staticHost } from '../../bench/static-host.js';
import { launchBrowser, SOFTWARE_GPU } from '../../scripts/browser.js';
import { setParam } from '../../src/graph-runtime/document/edit.ts';
import { PATIENCE, pixelsOf, useEditor } from '../support/editor.ts';
import { graph, preset } from '../support/graphs.ts';
import { norm } from '../support/tensors.ts';
import { randomVgg, safetensors } from '../support/weights.ts';

const visit = useEditor(SOFTWARE_GPU);
const backendOf = (editor) =>
  editor.page
    .locator('.backend')
    .textContent()
    .then((text) => text.trim());

const both = { exemplar: 'exemplar', candidate: 'x' };
const LOSSES = {
  correlation: ['deep-correlation', {}, both],
  sliced: ['sliced-wasserstein', { directions: 4 }, both],
  spectrum: ['spectrum-loss', {}, both],
  patches: ['patch-loss', { patch: 3, sweeps: 50 }, both],
  pyramid: ['steerable-pyramid', { complex: true, scales: 1 }, { image: 'x' }],
  smoothness: ['smoothness', {}, { features: 'x' }],
  bands: ['range-loss', { low: -0.01, high: 0.01, layers: ['scale1'] }, { features: 'pyramid.features' }],
  formula: ['formula', { formula: 'mean(tanh(dx(a))^2) + mean((a - stop(blur(a, 0.5)))^2)' }, { a: 'x' }],
};
const LABORATORY = graph({
  exemplar: ['pattern', { width: 8, height: 6 }],
  start: ['noise', { width: 7, height: 6 }],
  x: ['candidate'],
  ...LOSSES,
  sum: [
    'combine',
    {},
    Object.fromEntries(
      Object.keys(LOSSES)
        .filter((id) => id !== 'pyramid')
        .map((id, i) => [`term${i + 1}`, `${id}.loss`]),
    ),
  ],
  result: ['optimizer', {}, { start: 'start', loss: 'sum.loss' }],
});

async function hosted(folder, options) {
  const host = await staticHost(folder, options);
  onTestFinished(host.close);
  return host.url;
}

test("on software WebGPU and WebGL, losses and gradients match WebAssembly's", async () => {
  const files = { '/weights': safetensors(randomVgg('vgg19', 'relu2_1')) };
  const url = await hosted('dist/harness/browser', { files });
  const vgg = await preset('gram-tv', { size: 15, exemplarSize: 18, layers: ['relu1_1', 'relu2_1'], tile: false });
  const documents = [
    await preset('gram', { size: 21, exemplarSize: 18, layers: ['level1', 'level2'] }),
    vgg,
    setParam(vgg, 'network', 'pooling', 'max'),
    LABORATORY,
  ];
  const browser = await launchBrowser(SOFTWARE_GPU);
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(url);
  const on = (backend) =>
    page.evaluate((job) => window.runJob(job), { work: 'gradients', weights: `${url}weights`, backend, documents });
  const expected = (await on('wasm')).cases;
  for (const backend of ['webgpu', 'webgl']) {
    const { cases } = await on(backend);
    expect(cases.map((result) => result.backend)).toEqual(documents.map(() => backend));
    cases.forEach(({ loss, gradient }, i) => {
      expect(Math.abs(loss / expected[i].loss - 1)).toBeLessThan(1e-3);
      expect(
        norm(gradient.map((value, j) => value - expected[i].gradient[j])) / norm(expected[i].gradient),
      ).toBeLessThan(1e-3);
    });
  }
}, 240_000);

test('a software GPU is never picked automatically, and the user sees why', async () => {
  const editor = await visit();
  expect(await backendOf(editor)).toMatch(/^WebAssembly, \d+ thread/);
  await editor.page.locator('.backend').click();
  await editor.page.getByText('WebGPU is not used: it is only emulated here').waitFor();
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
    await editor.type('Steps', checkpoint + 1000);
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
  }, 240_000);
});

test('on a static host without headers the service worker brings threads; without it, one thread gives the same picture', async () => {
  const url = await hosted('dist/app', { isolated: false, base: '/some/folder/' });
  const document = await preset('gram', { size: 64, steps: 8, exemplarSize: 48 });
  const pictureOf = async (editor) => {
    await editor.open(document);
    await editor.run();
    return (await pixelsOf(await editor.result())).data;
  };
  const threaded = await visit({ url });
  await threaded.page.waitForFunction(() => crossOriginIsolated);
  const cores = await threaded.page.evaluate(() => Math.min(16, navigator.hardwareConcurrency));
  await expect.poll(() => backendOf(threaded), PATIENCE).toMatch(`WebAssembly, ${cores} thread`);
  const expected = await pictureOf(threaded);

  const alone = await visit({
    url: await hosted('dist/app', { isolated: false, files: { '/coi-serviceworker.js': '' } }),
  });
  expect(await backendOf(alone)).toBe('WebAssembly, 1 thread');
  expect((await pictureOf(alone)).equals(expected)).toBe(true);
  await alone.page.locator('.backend').click();
  await alone.page.getByText('not cross-origin isolated, so WebAssembly runs on one thread').waitFor();
});
