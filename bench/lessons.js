// node bench/lessons.js [--threads N] [--screenshots DIR] [--dark] [--size WxH] [NAME]...
// Goes through the lessons in Chromium, each in an empty profile, and times the wait for every step and for its solution.
// The first step includes loading the editor. It fails if a wait is over 20 s. "cpu" is the time of all the browser's processes, which other work changes less.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { deflateSync } from 'node:zlib';
import { launchBrowser } from '../scripts/browser.js';
import { staticHost } from './static-host.js';

const LIMIT_SECONDS = 20;

const { values: options, positionals: names } = parseArgs({
  allowPositionals: true,
  options: {
    threads: { type: 'string', default: '0' },
    screenshots: { type: 'string' },
    dark: { type: 'boolean' },
    size: { type: 'string', default: '1280x720' },
  },
});
const [width, height] = options.size.split('x').map(Number);

const host = await staticHost('dist/app');
const browser = await launchBrowser();
const session = await browser.newBrowserCDPSession();

async function cpuSeconds() {
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  return processInfo.reduce((sum, { cpuTime }) => sum + cpuTime, 0);
}

async function walk(name) {
  const text = readFileSync(`lessons/${name}.texloom.json`, 'utf8');
  const colorScheme = options.dark ? 'dark' : 'light';
  const context = await browser.newContext({ viewport: { width, height }, colorScheme, serviceWorkers: 'block' });
  context.setDefaultTimeout(300_000);
  await context.addInitScript((threads) => {
    if (!isSecureContext) return;
    StorageManager.prototype.persisted = async () => true;
    localStorage['texloom-settings'] = JSON.stringify({ state: { threads }, version: 0 });
  }, Number(options.threads));
  const page = await context.newPage();
  const problems = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on(
    'request',
    (request) => request.url().includes(host.url) || !request.url().startsWith('http') || problems.push(request.url()),
  );
  const lesson = page.getByRole('region', { name: 'Lesson' });
  const idle = () => page.locator('main[data-busy=false]').waitFor();
  const time = async (label, act) => {
    const cpuBefore = await cpuSeconds();
    const start = performance.now();
    await act();
    await idle();
    const seconds = (performance.now() - start) / 1000;
    const cpu = (await cpuSeconds()) - cpuBefore;
    problems.push(...(await page.locator('.notice.problem, .upstream-error, .boundary').allTextContents()));
    if (seconds > LIMIT_SECONDS) problems.push('too slow');
    if (problems.length > 0) process.exitCode = 1;
    console.log(`${name} ${label}: ${seconds.toFixed(1)} s, cpu ${cpu.toFixed(1)} s ${problems.splice(0).join('; ')}`);
    if (!options.screenshots) return;
    await page.getByText('Reading the matrices').waitFor({ state: 'detached' });
    await page.waitForTimeout(500);
    await page.screenshot({ path: join(options.screenshots, `${name}-${label}.png`) });
  };
  const press = (name, within = lesson) => within.getByRole('button', { name, exact: true }).first().click();
  const open = async () => {
    await page.goto(`${host.url}#graph=${deflateSync(text).toString('base64url')}`);
    await lesson.waitFor();
    await press('Run', page);
  };
  for (const [i, { question, solution }] of JSON.parse(text).lesson.entries()) {
    await time(`${i + 1}`, i === 0 ? open : () => press('Next'));
    if (question) await time(`${i + 1}-solved`, () => lesson.locator('.choices > button').nth(question.answer).click());
    else if (solution) await time(`${i + 1}-solved`, () => press('Show me'));
  }
  await context.close();
}

try {
  const all = readdirSync('lessons').map((file) => file.split('.')[0]);
  for (const name of names.length > 0 ? names : all.sort((a, b) => parseInt(a) - parseInt(b))) await walk(name);
} finally {
  await Promise.all([browser.close(), host.close()]);
}
