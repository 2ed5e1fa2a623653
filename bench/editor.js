// How the built editor feels: frames while dragging in a large graph, work while idle, and the first screen's script.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { launchBrowser } from '../scripts/browser.js';
import { staticHost } from './static-host.js';
import { median } from './support.js';

const NODES = 300;
const FRAMES = 150;

/** The `gram` preset, set to run for long, above chains of blurs. */
function largeGraph() {
  const document = JSON.parse(readFileSync('presets/gram.texloom.json', 'utf8'));
  Object.assign(document.nodes.find(({ id }) => id === 'optimizer').params, { method: 'adam', steps: 100_000 });
  for (let i = 0; document.nodes.length < NODES; i++) {
    const place = { id: `n${i}`, position: [200 * (i % 24), 850 + 290 * Math.floor(i / 24)] };
    const noise = { type: 'noise', params: { width: 32, height: 32, seed: i } };
    const blur = { type: 'blur', inputs: { image: { node: `n${i - 1}`, port: 'image' } } };
    document.nodes.push({ ...place, ...(i % 24 === 0 ? noise : blur) });
  }
  return Buffer.from(JSON.stringify(document));
}

/** Moves the held node once in every frame, and gives the time from each frame to the next. */
async function dragFrames(page) {
  const { x, y } = await page.locator('[data-node=n100] header').boundingBox();
  await page.mouse.move(x + 4, y + 2);
  await page.mouse.down();
  const frames = await page.evaluate(
    async ([x, y, count]) => {
      const node = document.querySelector('[data-id=n100]');
      const times = [];
      const places = new Set();
      for (let i = 0; i <= count; i++) {
        times.push(await new Promise(requestAnimationFrame));
        const at = {
          clientX: x + 60 * Math.sin(i / 9),
          clientY: y + 40 * Math.sin(i / 13),
          buttons: 1,
          bubbles: true,
          view: window,
        };
        node.dispatchEvent(new PointerEvent('pointermove', { ...at, pointerId: 1, isPrimary: true }));
        node.dispatchEvent(new MouseEvent('mousemove', at));
        places.add(node.style.transform);
      }
      if (places.size < count / 2) throw new Error('The node did not follow the pointer.');
      return times.slice(1).map((time, i) => time - times[i]);
    },
    [x + 4, y + 2, FRAMES],
  );
  await page.mouse.up();
  return { median: median(frames), slow: frames.toSorted((a, b) => a - b)[Math.floor(0.95 * FRAMES)] };
}

/** React's commits and changes to the page, over three seconds. */
function idleWork(page) {
  return page.evaluate(async () => {
    let changes = -window.commits;
    const watching = { subtree: true, childList: true, attributes: true, characterData: true };
    new MutationObserver((records) => (changes += records.length)).observe(document, watching);
    await new Promise((resolve) => setTimeout(resolve, 3000));
    return changes + window.commits;
  });
}

export async function measureEditor() {
  const [host, browser] = await Promise.all([staticHost('dist/app'), launchBrowser()]);
  try {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    await page.addInitScript(() => {
      window.commits = 0;
      window.__REACT_DEVTOOLS_GLOBAL_HOOK__ = {
        supportsFiber: true,
        inject: () => 1,
        onCommitFiberRoot: () => window.commits++,
      };
    });
    const settled = async (id) => {
      await page.locator(`[data-node=${id}][data-state=computed]`).waitFor({ timeout: 120_000 });
      await page.locator('[data-busy=false]').waitFor();
      await page.waitForTimeout(1500);
    };
    const choosing = page.waitForEvent('filechooser', { timeout: 0 });
    await page.goto(host.url);
    await page.locator('.start-page').waitFor();
    await page.waitForTimeout(1500);
    const scripts = await page.evaluate(() =>
      performance.getEntriesByType('resource').map(({ name }) => new URL(name).pathname),
    );
    const scriptBytes = [...new Set(scripts)]
      .filter((path) => path.endsWith('.js') && !path.includes('.worker'))
      .reduce((sum, path) => sum + gzipSync(readFileSync(`dist/app${path}`)).length, 0);

    await page.keyboard.press('Control+o');
    await (await choosing).setFiles({ name: 'large.texloom.json', mimeType: 'application/json', buffer: largeGraph() });
    await settled('n288');
    const idle = await idleWork(page);
    const still = await dragFrames(page);
    await page.getByRole('button', { name: 'Run', exact: true }).click();
    await page.locator('[data-node=optimizer] progress').waitFor({ state: 'attached' });
    const solving = await dragFrames(page);
    await page.locator('[data-node=n100] header').hover();
    await page.mouse.wheel(0, -1000);
    await page.waitForTimeout(1000);
    return { scriptBytes, idle, still, solving, close: await dragFrames(page) };
  } finally {
    await browser.close();
    host.close();
  }
}
