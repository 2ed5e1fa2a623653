import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { setParam } from '../../src/graph-runtime/document/edit.ts';
import { readModel } from '../../src/nodes/wire-types/model/model-file.ts';
import { CellGrid } from '../../src/ops/automata/cell-grid.ts';
import { untrainedDecoder } from '../../src/ops/automata/decoder.ts';
import * as automata from '../../src/ops/automata/model.ts';
import { pageOf } from '../../src/ops/automata/page.ts';
import { loadKernels } from '../../src/ops/kernels/pool.ts';
import { Random } from '../../src/ops/random.ts';
import { middleOf, PATIENCE, pixelsOf, useEditor } from '../support/editor.ts';
import { preset } from '../support/graphs.ts';
import { distillFile, meanColourOf, SAMPLE_MODEL } from '../support/models.ts';
import { shared } from '../support/shared.ts';

const visit = useEditor();

test('the player runs live, heals where it is erased, steps and turns; a model file travels in the document', async () => {
  const editor = await visit();
  const { page } = editor;
  await editor.open(await preset('nca-player', { size: 48 }));
  const caption = page.locator('.stage-caption');
  const updates = async () => parseInt(await caption.textContent());
  await editor.button('One update').click();
  await expect.poll(updates, PATIENCE).toBe(1);
  const before = await editor.stage();
  const middle = await middleOf(page.locator('.stage > canvas'));
  await page.mouse.click(middle.x, middle.y);
  const cell = page.getByRole('complementary', { name: 'Cell' });
  const column = (index) => cell.locator(`tbody td:nth-of-type(${index})`).allTextContents();
  await cell.waitFor();
  const next = await column(7);
  expect([await updates(), next.length]).toEqual([1, (await column(1)).length]);
  await editor.press('.');
  await expect.poll(updates, PATIENCE).toBe(2);
  expect(await column(1)).toEqual(next);
  await editor.button('Close the cell').click();
  await editor.drag(middle, { x: middle.x + 20, y: middle.y });
  await expect.poll(updates, PATIENCE).toBeGreaterThan(10);
  await page.getByLabel('Turn the texture').fill('45');
  await editor.button('Pause the automaton').click();
  expect(await editor.stage()).not.toBe(before);

  await editor.choose(() => editor.button('Choose a model').click(), 'bad.json', Buffer.from('{"a": 1}'));
  await expect.poll(editor.notices, PATIENCE).toEqual([expect.stringMatching(/bad.json.*not a model/)]);
  await editor.choose(
    () => editor.button('Choose a model').click(),
    'models.json',
    Buffer.from(JSON.stringify(distillFile())),
  );
  await editor.node('model').getByLabel('Pick').selectOption('2: third');
  await editor.idle();
  expect((await editor.result('page')).toString()).toContain('"name":"third"');
  const saved = await editor.download(() => page.keyboard.press('Control+s'));
  const other = await visit();
  await other.choose(() => other.menu('File', 'Open…'), saved.name, saved.bytes);
  await other.reaches('player', 'computed');
  expect(await other.picture('player')).toBe(await editor.picture('player'));
});

test('training shows its pool and its filters, and survives a reload', async () => {
  const editor = await visit();
  const { page } = editor;
  const document = await preset('nca', { trainingSize: 16, exemplarSize: 32, steps: 100_000 });
  await editor.open(setParam(document, 'perception', 'method', 'learned'));
  await editor.button('Run').click();
  await expect.poll(() => editor.step('trainer'), PATIENCE).toBeGreaterThan(20);
  await page.locator('.viewer .panel-bar', { hasText: '52×52' }).waitFor();
  await page.getByRole('img', { name: 'The loss at each step' }).waitFor();
  await editor.button('Stop').click();
  await editor.idle();
  const reached = await editor.step('trainer');
  await page.reload();
  await editor.reaches('trainer', 'waiting');
  await editor.type('Steps', reached + 2);
  await editor.run();
  await editor.node('trainer').getByText(`Continued from step ${reached}.`).waitFor();

  await editor.select('trainer');
  await page.getByLabel('Output to show').selectOption('Model');
  const seen = new Set([await editor.stage()]);
  for (const part of ['Filters', 'Hidden channels', 'Update mask']) {
    await page.getByLabel('Part to show').selectOption(part);
    await expect.poll(async () => seen.has(await editor.stage()), PATIENCE).toBe(false);
    seen.add(await editor.stage());
  }
  expect(readModel(await editor.result('save')).perception.method).toBe('learned');
});

test('a texture is picked from the gallery, and restored from its numbers', async () => {
  const editor = await visit();
  await editor.open(await preset('sine-network', { size: 64 }));
  await editor.select('training');
  await editor.button('Later steps').click();
  await editor.button('Step 50').click();
  await editor.page.locator('[aria-label="Step 50"][aria-pressed=true]').waitFor();
  await editor.idle();
  const numbers = await editor.page.getByLabel('The numbers', { exact: true }).inputValue();
  const picked = (await pixelsOf(await editor.result())).data;
  await editor.open(setParam(await preset('sine-network', { size: 64, pick: 0 }), 'network', 'numbers', numbers));
  expect((await pixelsOf(await editor.result())).data).toEqual(picked);

  await editor.select('points');
  await editor.button('Place −1').click();
  await editor.page.locator('.stage > canvas').click();
  await editor
    .node('training')
    .getByText(/^12[5-9] points/)
    .waitFor();
});

/** Runs an exported page for some updates, with no clock. */
async function onPage(page, automaton, size, updates) {
  await page.goto('about:blank');
  await page.evaluate(() => (window.requestAnimationFrame = (next) => (window.nextFrame = next)));
  await page.setContent(pageOf(automaton, size));
  const url = await page.evaluate((frames) => {
    while (--frames > 0) window.nextFrame();
    return document.querySelector('canvas').toDataURL();
  }, updates / 4);
  const { data } = await pixelsOf(Buffer.from(url.split(',')[1], 'base64'));
  return Float32Array.from(
    data.filter((_, i) => i % 4 < 3),
    (byte) => byte / 255,
  );
}

function inKernels(automaton, size, updates) {
  const colony = new CellGrid(automaton, { width: size, height: size }, 1);
  while (colony.updates < updates) colony.update();
  return colony.picture().data;
}

/** The mean colour, and how much neighbours differ across and down. */
const looksOf = (rgb, size) => [
  ...meanColourOf(rgb),
  ...[3, 3 * size].map(
    (step) => rgb.reduce((sum, value, i) => sum + Math.abs(value - rgb.at(i - step)), 0) / rgb.length,
  ),
];

test('an exported page grows the same texture in a shader, and its name stays text', async () => {
  await loadKernels();
  const { page } = await visit();
  const name = '</script><img src=x>';
  const distill = shared('nca/distill-models.json');
  const others = existsSync(distill) ? [0, 3].map((index) => readModel(readFileSync(distill), index)) : [];
  for (const automaton of [...others, { ...readModel(SAMPLE_MODEL), name }]) {
    const expected = looksOf(inKernels(automaton, 28, 200), 28);
    looksOf(await onPage(page, automaton, 28, 200), 28).forEach((value, i) =>
      expect(Math.abs(value - expected[i])).toBeLessThan(i < 3 ? 0.04 : 0.015),
    );
  }
  expect([await page.locator('h1').textContent(), await page.locator('img').count()]).toEqual([name, 0]);

  for (const [method, side, rule] of [
    ['convolution', 3, 'synchronous'],
    ['learned', 5, 'neighbourhood'],
  ]) {
    // All cells fire and start alike, so the two must agree exactly.
    const always = { ...automata.DEFAULT_RULE, method: rule, rate: 1, threshold: -1, noise: 0 };
    const blank = automata.untrained({ channels: 5, layers: 3, units: 37 }, { method, side }, always, Random.seeded(1));
    const parameters = automata.parametersOf(blank);
    const automaton = automata.withParameters(
      blank,
      parameters.with(
        -1,
        parameters.at(-1).map((_, i) => Math.sin(i) / 30),
      ),
    );
    const expected = inKernels(automaton, 8, 8);
    expect(Math.abs(expected[0] - 0.5)).toBeGreaterThan(0.02);
    (await onPage(page, automaton, 8, 8)).forEach((value, i) => expect(value).toBeCloseTo(expected[i], 2));
    // An update from the seed ends beyond this bound, so every second one seeds afresh.
    const bounded = await onPage(page, { ...automaton, bound: 1e-6 }, 8, 8);
    bounded.forEach((value) => expect(value).toBeCloseTo(0.5, 2));
  }
});

/** The noise that an exported page starts from: its shader's hash of the place in the state's texture. */
function seedAsOnPage({ automaton, size: { width }, cells }) {
  const lanes = automata.lanesOf(automaton);
  cells.forEach((_, i) => {
    const [cell, lane] = [Math.floor(i / lanes), i % lanes];
    let hash = ((lane >> 2) * width + (cell % width)) * 1973 + Math.floor(cell / width) * 9277131;
    hash += (1 + (lane & 3)) * 40503317;
    hash = Math.imul(hash ^ (hash >>> 16), 0x7feb352d);
    hash = Math.imul(hash ^ (hash >>> 15), 0x846ca68b);
    if (lane < automaton.channels) cells[i] = automaton.rule.noise * (((hash ^ (hash >>> 16)) >>> 8) / 2 ** 23 - 1);
  });
}

test('an exported page with several scales and a decoder draws the pixels that the kernels draw', async () => {
  await loadKernels();
  const { page } = await visit();
  const random = Random.seeded(1);
  const sizes = { channels: 10, layers: 2, units: 16, cellSize: 3, decoderUnits: 10, decoderPosition: true };
  const rule = { ...automata.DEFAULT_RULE, method: 'synchronous', noise: 0.3 };
  const automaton = automata.untrained(sizes, { ...automata.DEFAULT_PERCEPTION, scales: 3 }, rule, random);
  automaton.decoder = untrainedDecoder(sizes, random);
  for (const { layers } of [automaton, automaton.decoder])
    layers.at(-1).weights = layers.at(-1).weights.map((_, i) => Math.sin(i * i) / 20);
  const grid = new CellGrid(automaton, { width: 33, height: 33 }, 1);
  seedAsOnPage(grid);
  while (grid.updates < 4) grid.update();
  const expected = grid.picture().data;
  const drawn = await onPage(page, automaton, 11, 4);
  expect(drawn.length).toBe(expected.length);
  drawn.forEach((value, i) => expect(value).toBeCloseTo(expected[i], 2));
});
