import { describe, expect, test } from 'vitest';
import { SOFTWARE_GPU } from '../../scripts/browser.js';
import { setParam } from '../../src/graph-runtime/document/edit.ts';
import { PATIENCE, pixelsOf, useEditor } from '../support/editor.ts';
import { preset } from '../support/graphs.ts';
import { hosted } from '../support/hosting.ts';

const visit = useEditor(SOFTWARE_GPU);
const backendOf = (editor) =>
  editor.page
    .locator('.backend')
    .textContent()
    .then((text) => text.trim());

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
