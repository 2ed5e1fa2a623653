// npm run material-picture
// Makes the README's picture of a material: the start page's sample photo, and the editor's lit view of its material.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import sharp from 'sharp';
import { launchBrowser } from './browser.js';

const [SIDE, GAP] = [400, 24];
const MAPS = ['Colour', 'Normal', 'Height', 'Roughness'];
const MAP_SIDE = (SIDE - GAP / 2) / 2;

const square = (picture, side) => sharp(picture).resize(side, side).png().toBuffer();

async function capture(page) {
  const button = (name) => page.getByRole('button', { name, exact: true });
  await button('Try the sample').click();
  await button('Make a material').click();
  // Pebbles are rounder than the default relief.
  const depth = page.getByRole('region', { name: 'Inspector' }).getByLabel('Depth', { exact: true });
  await depth.fill('60');
  await depth.press('Enter');
  await page.locator('[data-busy=false] [data-shows=result]').waitFor();
  // A view that starts afresh has a Displacement only once it has the finished maps.
  await button('Flat').click();
  await button('Sphere').click();
  await page.getByLabel('Displacement').waitFor();
  const url = await page.locator('.lit-view[aria-busy=false]').evaluate((canvas) => canvas.toDataURL());
  const lit = await sharp(Buffer.from(url.split(',')[1], 'base64'))
    .trim()
    .toBuffer();
  const maps = [];
  for (const name of MAPS) {
    await button('Other downloads').click();
    const [file] = await Promise.all([page.waitForEvent('download'), page.getByText(`${name} (PNG)`).click()]);
    maps.push(await square(await file.path(), MAP_SIDE));
    await page.getByText(`Downloaded ${file.suggestedFilename()}`).waitFor();
  }
  return { lit, maps };
}

const server = spawn(process.execPath, ['dist/cli/texloom.js', '--no-open', '--port', '0']);
const [line] = await once(server.stdout, 'data');
const browser = await launchBrowser();
try {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, serviceWorkers: 'block' });
  page.setDefaultTimeout(120_000);
  // A headless browser refuses persistent storage, and the editor's notice of that would cover the view.
  await page.addInitScript('StorageManager.prototype.persisted = async () => true');
  await page.goto(/http\S+/.exec(line)[0]);
  const { lit, maps } = await capture(page);
  const background = { r: 0, g: 0, b: 0, alpha: 0 };
  const step = MAP_SIDE + GAP / 2;
  await sharp({ create: { width: 3 * SIDE + 2 * GAP, height: SIDE, channels: 4, background } })
    .composite([
      { input: await square('src/ui/start/sample-photo.webp', SIDE), left: 0, top: 0 },
      {
        input: await sharp(lit).resize(SIDE, SIDE, { fit: 'contain', background }).toBuffer(),
        left: SIDE + GAP,
        top: 0,
      },
      ...maps.map((input, i) => ({ input, left: 2 * (SIDE + GAP) + (i % 2) * step, top: Math.floor(i / 2) * step })),
    ])
    .webp({ quality: 75 })
    .toFile('docs/material.webp');
} finally {
  await browser.close();
  server.kill();
}
