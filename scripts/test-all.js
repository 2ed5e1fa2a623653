// node scripts/test-all.js [Vitest's arguments]
// Runs every test that this machine can run. If it lacks a program for some, it says so and fails at the end.
import { spawnSync } from 'node:child_process';
import { findBrowser, NO_BROWSER } from './browser.js';

const NO_REDIS = `redis-server was not found. Do one of these:
  sudo apt-get install redis-server   (on Debian)
  brew install redis   (on macOS)`;

const hasBrowser = Boolean(findBrowser());
const hasRedis = spawnSync('redis-server', ['--version']).status === 0;
const lacking = [
  ...(hasBrowser ? [] : [`The browser tests are left out. ${NO_BROWSER}`]),
  ...(hasRedis ? [] : [`The queue test is left out. ${NO_REDIS}`]),
];
const sayWhatLacks = () => lacking.forEach((text) => console.error(`\n${text}`));

sayWhatLacks();
const words = ['run', ...(hasBrowser ? [] : ['--project=!browser']), ...process.argv.slice(2)];
const { status } = spawnSync(process.execPath, ['node_modules/vitest/vitest.mjs', ...words], { stdio: 'inherit' });
sayWhatLacks();
process.exitCode = status === 0 && lacking.length === 0 ? 0 : 1;
