// Finds a Chrome or Chromium for the tests and benchmarks.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

/** The headless shell is Chromium without its windows, and starts a profile with far less work. */
const NAMES = [
  'chromium-headless-shell',
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
  'chrome',
  'chrome.exe',
];

export function findBrowser() {
  const { CHROME_PATH, PATH = '', PROGRAMFILES = '', LOCALAPPDATA = '' } = process.env;
  if (CHROME_PATH && !existsSync(CHROME_PATH)) throw new Error(`CHROME_PATH is ${CHROME_PATH}, which does not exist.`);
  return [
    CHROME_PATH,
    ...NAMES.flatMap((name) => PATH.split(delimiter).map((folder) => join(folder, name))),
    '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
    '/Applications/Chromium.app/Contents/MacOS/Chromium',
    '/opt/google/chrome/chrome',
    '/snap/bin/chromium',
    ...[PROGRAMFILES, LOCALAPPDATA].map((folder) => join(folder, 'Google/Chrome/Application/chrome.exe')),
    chromium.executablePath(),
  ].find((path) => path && existsSync(path));
}

export const NO_BROWSER = `No Chrome or Chromium was found. Do one of these:
  sudo apt-get install chromium-headless-shell fonts-dejavu-core   (on Debian)
  npx playwright-core install chromium --no-shell
  set CHROME_PATH to a browser that you have`;

export const SOFTWARE_GPU = [
  '--enable-unsafe-webgpu',
  '--enable-unsafe-swiftshader',
  '--use-webgpu-adapter=swiftshader',
];

/** The list replaces Playwright's, so it repeats those that matter here. The unseen toolbar costs a second per profile. */
const UNWANTED = [
  ...['PaintHolding', 'HttpsUpgrades', 'MediaRouter', 'OptimizationHints', 'DestroyProfileOnBrowserClose'],
  ...['NetworkTimeServiceQuerying', 'PreconnectToSearch', 'AimEnabled', 'LensOverlay'],
  ...['InitialWebUI', 'PreloadTopChromeWebUI', 'WebUIReloadButton'],
  ...['WebUIOmniboxPopup', 'WebUIOmniboxAimPopup', 'WebUIOmniboxFullPopup'],
];

export function launchBrowser(args = []) {
  const executablePath = findBrowser();
  if (!executablePath) throw new Error(NO_BROWSER);
  return chromium.launch({
    executablePath,
    args: ['--disable-quic', `--disable-features=${UNWANTED.join()}`, ...args],
  });
}
