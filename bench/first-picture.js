// From a photo dropped on a first visit's start page to the first picture of the texture, and to the finished one.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { launchBrowser } from '../scripts/browser.js';
import { staticHost } from './static-host.js';
import { SHARED } from './support.js';

/** About as long as it takes a user to find a file. */
const READING_MS = 2000;

/** Runs in the page. A picture counts from the end of the frame that shows it. */
async function dropAndWatch(file) {
  // Looking at every frame would keep the compositor busy, and take that time from the worker.
  const until = (selector) =>
    new Promise((resolve, reject) => {
      const observer = new MutationObserver(() => {
        const problem = document.querySelector('.notice.problem, .upstream-error');
        if (problem) reject(new Error(problem.textContent));
        if (!document.querySelector(selector)) return;
        observer.disconnect();
        requestAnimationFrame(() => setTimeout(() => resolve(performance.now())));
      });
      observer.observe(document.body, { subtree: true, childList: true, attributes: true });
    });
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(file);
  const start = performance.now();
  document
    .querySelector('main')
    .dispatchEvent(new DragEvent('drop', { bubbles: true, cancelable: true, dataTransfer }));
  const [first, finished] = await Promise.all([
    until('.stage:is([data-shows=coarse], [data-shows=result]) > canvas[width]'),
    until('.stage[data-shows=result] > canvas[width]'),
  ]);
  return { ms: first - start, finishedMs: finished - start };
}

/** In a new browser with an empty profile. */
export async function firstPicture(photo, threads) {
  const files = { '/photo': readFileSync(join(SHARED, 'photos', photo)) };
  const [host, browser] = await Promise.all([staticHost('dist/app', { files }), launchBrowser()]);
  try {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    const settings = JSON.stringify({ state: { threads }, version: 0 });
    await page.addInitScript((text) => (localStorage['texloom-settings'] ??= text), settings);
    // A headless browser refuses persistent storage, and the notice of that would count as a failure.
    await page.addInitScript(() => (StorageManager.prototype.persisted = async () => true));
    await page.goto(host.url);
    await page.locator('.start-page').waitFor();
    const file = await page.evaluateHandle(
      async (name) => new File([await (await fetch('/photo')).blob()], name),
      photo,
    );
    await page.waitForTimeout(READING_MS);
    return await page.evaluate(dropAndWatch, file);
  } finally {
    await browser.close();
    host.close();
  }
}
