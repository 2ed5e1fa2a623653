import { expect, test } from 'vitest';
import { setParam } from '../../src/graph-runtime/document/edit.ts';
import { loadDocument } from '../../src/graph-runtime/document/load.ts';
import { PATIENCE, photo, pixelsOf, useEditor } from '../support/editor.ts';
import { graph, preset } from '../support/graphs.ts';

const visit = useEditor();
const small = { size: 48, steps: 20, exemplarSize: 48 };
const meanColour = ({ data }) =>
  [0, 1, 2].map((c) => data.reduce((sum, value, i) => sum + (i % 3 === c ? value : 0), 0) / (data.length / 3));

test('the start page leads to a loss graph that runs, showing it live, and fetches nothing from elsewhere', async () => {
  const editor = await visit({ startPage: true });
  const { page } = editor;
  await editor.button('New loss').click();
  await editor.reaches('optimizer', 'running|computed');
  await expect.poll(() => editor.state('result'), { timeout: 200_000 }).toBe('computed');
  await page.getByRole('img', { name: 'The loss at each step' }).waitFor();
  expect(await page.locator('.run-report').textContent()).toMatch(/200 steps in .* WebAssembly, \d+ thread/);
  expect(await editor.states()).not.toHaveProperty('failed');
  const fetched = await page.evaluate(() =>
    performance.getEntriesByType('resource').map(({ name }) => new URL(name).origin),
  );
  expect(new Set(fetched)).toEqual(new Set([new URL(page.url()).origin]));
  expect(await page.evaluate(() => '_tfengine' in globalThis)).toBe(false);
});

test('the gram graph is built from an empty canvas with the mouse, run on a photo and downloaded', async () => {
  const editor = await visit();
  const { page } = editor;
  await editor.menu('File', 'New');
  await page.getByText('Drag a node here').waitFor();
  const places = [
    ['Image', 90, 70],
    ['Network', 90, 400],
    ['Candidate', 90, 600],
    ['Features', 270, 150],
    ['Features', 270, 420],
    ['Gram loss', 450, 380],
    ['Total variation', 450, 640],
    ['Noise', 620, 70],
    ['Combine', 620, 480],
    ['Optimizer', 790, 200],
    ['Output', 860, 620],
  ];
  for (const [name, x, y] of places) {
    await page
      .getByRole('option', { name, exact: true })
      .dragTo(page.locator('.react-flow__pane'), { targetPosition: { x, y } });
  }
  const wires = [
    'image.image features.image',
    'network.network features.network',
    'network.network features-2.network',
    'candidate.image features-2.image',
    'features.features gram-loss.exemplar',
    'features-2.features gram-loss.candidate',
    'candidate.image total-variation.image',
    'gram-loss.loss combine.term1',
    'total-variation.loss combine.term2',
    'combine.loss optimizer.loss',
    'image.image noise.image',
    'noise.image optimizer.start',
    'optimizer.image output.image',
  ];
  for (const wire of wires) await editor.wire(...wire.split(' '));
  expect([
    await page.locator('.react-flow__edge').count(),
    await page.locator('.react-flow__edge.deferred').count(),
  ]).toEqual([13, 6]);

  const bricks = await photo();
  await editor.choose(
    () => editor.node('image').getByRole('button', { name: 'Choose a photo' }).click(),
    'bricks.png',
    bricks,
  );
  await editor.node('image').getByRole('button', { name: 'bricks.png' }).waitFor();
  await editor.node('noise').getByLabel('Kind').selectOption('shuffled');
  await editor.node('combine').getByLabel('Weight 2').fill('0,05');
  await editor.node('optimizer').getByLabel('Steps').fill('40');
  await editor.run();

  const png = await editor.result('output');
  const result = await pixelsOf(png);
  const exemplar = await pixelsOf(bricks);
  expect(result.info).toMatchObject({ width: 128, height: 128, channels: 3 });
  meanColour(result).forEach((value, c) => expect(Math.abs(value - meanColour(exemplar)[c])).toBeLessThan(8));
  // Unlike the noise that it started from, the picture has courses: it changes more going down than going across.
  const roughness = (step) => result.data.reduce((sum, value, i) => sum + (value - result.data.at(i - step)) ** 2, 0);
  expect(roughness(128 * 3) / roughness(3)).toBeGreaterThan(1.5);
  const carried = await loadDocument(await editor.resultWithGraph());
  expect([carried.document.nodes.length, carried.assets.size]).toEqual([11, 1]);
});

test('changing the smoothing weight recomputes only what follows it, and undo recomputes nothing', async () => {
  const editor = await visit();
  await editor.open(await preset('gram', small));
  await editor.run();
  const before = await editor.picture('result');
  await editor.type('Smoothing', 5);
  const upstream = ['exemplar', 'exemplar-features', 'network', 'start'];
  expect(await editor.states()).toMatchObject({ cached: upstream, waiting: ['optimizer', 'result'] });
  await editor.run();
  expect(await editor.states()).toMatchObject({ cached: upstream, computed: ['optimizer', 'result'] });
  expect(await editor.picture('result')).not.toBe(before);
  await editor.button('Undo').click();
  expect(Object.keys(await editor.states()).sort()).toEqual(['cached', 'deferred']);
  expect(await editor.picture('result')).toBe(before);
});

test('a reload brings the result back from IndexedDB with nothing recomputed', async () => {
  const editor = await visit();
  await editor.open(await preset('gram', small));
  await editor.choose(() => editor.button('Choose a photo').click(), 'weave.png', await photo('weave'));
  await editor.useWholePhoto();
  await editor.button('weave.png').waitFor();
  await editor.run();
  const before = await editor.result();
  await editor.page.reload();
  await editor.reaches('result', 'cached');
  expect(Object.keys(await editor.states()).sort()).toEqual(['cached', 'deferred']);
  expect((await editor.result()).equals(before)).toBe(true);
});

test('the page answers while a solver runs, Stop takes effect, and after a reload the run ends as an unbroken one', async () => {
  const editor = await visit({ settings: { threads: 2 } });
  const withSteps = async (steps) =>
    setParam(await preset('gram', { ...small, size: 96, steps }), 'optimizer', 'method', 'adam');
  await editor.open(await withSteps(100_000));
  await editor.button('Run').click();
  await expect.poll(editor.step, PATIENCE).toBeGreaterThan(3);
  const early = await editor.picture('result');
  await editor.button('Tile 3×3').click();
  await editor.page.getByRole('img', { name: 'The picture, three by three' }).waitFor();
  await expect.poll(() => editor.picture('result'), PATIENCE).not.toBe(early);
  expect(await editor.state('optimizer')).toBe('running');

  await editor.button('Stop').click();
  expect(await editor.states()).toMatchObject({ stopped: ['optimizer', 'result'] });
  const stoppedAt = await editor.step();
  await editor.page.reload();
  await editor.type('Steps', stoppedAt + 5);
  await editor.run();
  expect(await editor.node('optimizer').textContent()).toContain(`Continued from step ${stoppedAt}.`);

  const fresh = await visit();
  await fresh.open(await withSteps(stoppedAt + 5));
  await fresh.run();
  expect((await pixelsOf(await editor.result())).data.equals((await pixelsOf(await fresh.result())).data)).toBe(true);
});

test('quilting follows its controls with no Run, and keeps the photo of the preset before', async () => {
  const editor = await visit();
  await editor.open(await preset('gram', small));
  await editor.choose(() => editor.button('Choose a photo').click(), 'bricks.png', await photo('bricks', 96, 96));
  await editor.useWholePhoto();
  await editor.button('bricks.png').waitFor();
  await editor.preset('quilting');
  await editor.reaches('quilt', 'computed');
  await editor.type('Size', 150);
  await editor.idle();
  expect(await editor.node('exemplar').textContent()).toContain('bricks.png');
  expect((await pixelsOf(await editor.result())).info).toMatchObject({ width: 150, height: 150 });
});

test('Stop also ends a node that does not listen', async () => {
  const editor = await visit();
  const slow = (seed) => ['pattern', { pattern: 'bubbles', width: 1024, height: 1024, scale: 0.25, seed }];
  await editor.open(graph({ quick: ['noise'] }));
  const opening = editor.open(graph({ a: slow(1), b: slow(2), c: slow(3), d: slow(4), e: slow(5), last: slow(6) }));
  await editor.reaches('a', 'running');
  await editor.button('Stop').click();
  await opening;
  expect(await editor.state('last')).not.toBe('computed');
  await editor.open(graph({ quick: ['noise', { seed: 2 }] }));
  expect(await editor.states()).toEqual({ computed: ['quick'] });
});
