import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import sharp from 'sharp';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { launchBrowser } from '../../scripts/browser.js';
import { linkTo } from '../../src/graph-runtime/document/link.ts';
import { loadDocument } from '../../src/graph-runtime/document/load.ts';
import { saveDocument } from '../../src/graph-runtime/document/save.ts';
import { toRaster } from '../../src/ops/image/bitmap.ts';
import { drawPattern } from '../../src/ops/patterns/index.ts';
import { graph } from './graphs.ts';

export const PATIENCE = { timeout: 60_000 };

/** Tests keep the cores busy, so compiling and collecting garbage in the background only adds work. */
const ON_ONE_THREAD = '--js-flags=--single-threaded';

/** The real server, as `npm start` runs it. */
export async function startServer() {
  const child = spawn(process.execPath, ['dist/cli/texloom.js', '--no-open', '--port', '0']);
  const [line] = await once(child.stdout, 'data');
  return { url: /http\S+/.exec(line)[0], close: () => child.kill() };
}

export function photo(pattern = 'bricks', width = 64, height = 48) {
  const { rgba } = toRaster({ width, height, data: drawPattern(pattern, { width, height, seed: 3, scale: 1 }) });
  return sharp(rgba, { raw: { width, height, channels: 4 } })
    .removeAlpha()
    .png()
    .toBuffer();
}

/** Twenty frames of stripes that come round after twelve. */
export function animation(format) {
  const data = Uint8Array.from(
    { length: 20 * 16 * 24 * 3 },
    (_, i) => 20 * ((Math.floor(i / 3) + Math.floor(i / (16 * 24 * 3))) % 12),
  );
  return sharp(data, { raw: { width: 24, height: 20 * 16, channels: 3, pageHeight: 16 } })
    .toFormat(format, { delay: Array(20).fill(50), lossless: true })
    .toBuffer();
}

export const pixelsOf = (png) => sharp(png).raw().toBuffer({ resolveWithObject: true });

export async function middleOf(locator) {
  const { x, y, width, height } = await locator.boundingBox();
  return { x: x + width / 2, y: y + height / 2 };
}

class Editor {
  constructor(readonly page) {}

  node = (id) => this.page.locator(`[data-node="${id}"]`);
  /** A click selects a node, and the inspector then repeats its buttons. */
  button = (name) => this.page.getByRole('button', { name, exact: true }).first();
  field = (label) => this.page.getByRole('region', { name: 'Inspector' }).getByLabel(label, { exact: true });
  state = (id) => this.node(id).getAttribute('data-state');
  notices = () => this.page.locator('.notice').allTextContents();

  select = (id) => this.node(id).locator('header').click();

  idle = () => this.page.locator('[data-busy=false]').waitFor();

  reaches = (id, state) => expect.poll(() => this.state(id), PATIENCE).toMatch(new RegExp(`^(${state})$`));

  /** Node ids by state, once nothing is running. */
  async states() {
    await this.idle();
    const pairs = await this.page
      .locator('[data-node]')
      .evaluateAll((nodes) => nodes.map(({ dataset }) => [dataset.node, dataset.state]));
    const grouped = {};
    for (const [id, state] of pairs.sort()) (grouped[state] ??= []).push(id);
    return grouped;
  }

  /** The pixels of a node's preview, as text. */
  picture = (id) =>
    this.node(id)
      .locator('.preview img')
      .evaluate(async (image) => new Uint8Array(await (await fetch(image.src)).arrayBuffer()).join());

  stage = () => this.page.locator('.stage > canvas').evaluate((canvas) => canvas.toDataURL());

  async menu(name, item) {
    await this.button(name).click();
    await this.item(item).click();
  }

  item = (name) => this.page.locator('[role^=menuitem]').getByText(name, { exact: true });

  async preset(name) {
    await this.button('Presets').click();
    await this.page.locator(`[data-preset="${name}"]`).click();
  }

  dialog = () => this.page.getByRole('dialog');
  title = () => this.page.getByLabel('Document title').inputValue();
  press = (keys) => this.page.keyboard.press(keys);
  wires = () => this.page.locator('.react-flow__edge').count();
  saved = async () => loadDocument((await this.download(() => this.menu('File', 'Save'))).bytes);
  document = async () => (await this.saved()).document;

  /** Drops a file on the canvas, or on the page if it has none; or pastes it. */
  send = (kind, name, bytes) => this.sendAll(kind, { [name]: bytes });

  sendAll(kind, files, target = this.page.locator('main')) {
    const dispatch = (main, [kind, files]) => {
      const data = new DataTransfer();
      for (const [name, base64] of files)
        data.items.add(new File([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))], name));
      const options = { bubbles: true, cancelable: true };
      (main.querySelector('.react-flow__pane') ?? main).dispatchEvent(
        kind === 'drop'
          ? new DragEvent(kind, { ...options, dataTransfer: data })
          : new ClipboardEvent(kind, { ...options, clipboardData: data }),
      );
    };
    const encoded = Object.entries(files).map(([name, bytes]) => [name, Buffer.from(bytes).toString('base64')]);
    return target.evaluate(dispatch, [kind, encoded]);
  }

  /** Answers the dialog that a photo brings up if it is larger than its node takes. */
  async useWholePhoto() {
    await this.button('Whole photo').click();
    await this.button('Use the whole photo').click();
  }

  async dropWhole(name, bytes) {
    await this.send('drop', name, bytes);
    await this.useWholePhoto();
  }

  /** From the middle of an element, or from a point, to a point. */
  async drag(from, to) {
    if (from.hover) await from.hover();
    else await this.page.mouse.move(from.x, from.y);
    await this.page.mouse.down();
    await this.page.mouse.move(to.x, to.y, { steps: 5 });
    await this.page.mouse.up();
  }

  handle = (text, side) =>
    this.node(text.split('.')[0]).locator(`.react-flow__handle.${side}[data-handleid="${text.split('.')[1]}"]`);

  async choose(click, name, buffer) {
    const [chooser] = await Promise.all([this.page.waitForEvent('filechooser'), click()]);
    await chooser.setFiles({ name, buffer, mimeType: 'application/octet-stream' });
  }

  async download(click) {
    const [download] = await Promise.all([this.page.waitForEvent('download'), click()]);
    return { name: download.suggestedFilename(), bytes: await readFile(await download.path()) };
  }

  result = async (id = 'result') =>
    (
      await this.download(() =>
        this.node(id)
          .getByRole('button', { name: /^Download/ })
          .click(),
      )
    ).bytes;

  resultWithGraph = async () =>
    (await this.download(() => this.menu('File', 'Download it with the graph and its photos'))).bytes;

  async open(document) {
    const title = `Document ${Math.round(performance.now())}`;
    await this.choose(
      () => this.menu('File', 'Open…'),
      'test.texloom.json',
      Buffer.from(saveDocument({ ...document, title })),
    );
    await expect.poll(() => this.title(), PATIENCE).toBe(title);
    await this.idle();
  }

  async type(label, value) {
    await this.field(label).fill(String(value));
    await this.field(label).press('Enter');
  }

  async run() {
    await this.button('Run').click();
    await this.idle();
  }

  async wire(from, to) {
    await this.drag(this.handle(from, 'source'), await middleOf(this.handle(to, 'target')));
  }

  /** The step that a node's status line shows. */
  step = async (id = 'optimizer') =>
    Number(/(\d+)\//.exec(await this.node(id).locator('.status').textContent())?.[1] ?? 0);
}

/** Sets up a browser and the server for a test file. Any error or warning in the console fails the test. */
export function useEditor(flags = []) {
  let browser;
  let server;
  const contexts = [];
  const complaints = [];
  beforeAll(
    async () => void ([browser, server] = await Promise.all([launchBrowser([ON_ONE_THREAD, ...flags]), startServer()])),
  );
  afterAll(() => Promise.all([browser.close(), server.close()]));
  afterEach(async () => {
    await Promise.all(contexts.splice(0).map((context) => context.close()));
    expect(complaints.splice(0)).toEqual([]);
  });
  /** `beside` is an editor to share a profile with. `prepare` gets the context before the page loads. `first` is a
   * node that the address opens by itself; without it a tiny graph is opened. With `startPage` it is a first visit. Storage
   * is reported as persistent unless `persistent` is false: a headless browser always refuses that. */
  return async ({
    url = server.url,
    settings,
    expected = /$^/,
    beside,
    prepare,
    first,
    startPage,
    persistent = true,
    ...options
  } = {}) => {
    const context =
      beside?.page.context() ??
      (await browser.newContext({
        viewport: { width: 1600, height: 1000 },
        serviceWorkers: url === server.url ? 'block' : 'allow',
        ...options,
      }));
    if (!beside) contexts.push(context);
    context.setDefaultTimeout(PATIENCE.timeout);
    if (persistent && !beside)
      await context.addInitScript(() => {
        if (isSecureContext) StorageManager.prototype.persisted = async () => true;
      });
    await prepare?.(context);
    // Tests share the cores, where helper threads would only get in each other's way.
    const stored = JSON.stringify({ state: { threads: 1, ...settings }, version: 0 });
    if (!beside)
      await context.addInitScript((text) => {
        if (origin.startsWith('http:')) localStorage['texloom-settings'] ??= text;
      }, stored);
    const page = await context.newPage();
    page.on('pageerror', (error) => complaints.push(error.stack));
    // Headless Chromium without a GPU says so when it is asked for one.
    const routine = /No available adapters|software WebGL|GPU stall|Service Worker registration blocked/;
    page.on(
      'console',
      (line) =>
        ['error', 'warning'].includes(line.type()) &&
        !routine.test(line.text()) &&
        !expected.test(line.text()) &&
        complaints.push(line.text()),
    );
    await page.goto(first || startPage ? url : linkTo(url, saveDocument(graph({ number: ['number'] }))));
    await page.locator(startPage ? '.start-page' : `[data-node=${first ?? 'number'}]`).waitFor();
    return new Editor(page);
  };
}
