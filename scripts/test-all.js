// node scripts/test-all.js [Vitest's arguments]
// Runs every test that this machine can run. If it lacks a program for some, it says so and fails at the end.
import { spawnSync } from 'node:child_process';
import { PYTHON } from '../bench/support.js';
import { findBrowser, NO_BROWSER } from './browser.js';
import { BROWSER } from './suites.js';

const NO_REDIS = `redis-server was not found. Do one of these:
  sudo apt-get install redis-server   (on Debian)
  brew install redis   (on macOS)`;

const NO_PYTORCH = `${PYTHON} has no torch or no Pillow. Do one of these:
  sudo apt-get install python3-torch python3-pil   (on Debian)
  set TEXLOOM_PYTHON to a Python that has them`;

const FIND_PYTORCH = 'from importlib.util import find_spec; assert find_spec("torch") and find_spec("PIL")';

const hasBrowser = Boolean(findBrowser());
const hasRedis = spawnSync('redis-server', ['--version']).status === 0;
const hasPytorch = spawnSync(PYTHON, ['-c', FIND_PYTORCH]).status === 0;
const lacking = [
  ...(hasBrowser ? [] : [`The browser tests are left out. ${NO_BROWSER}`]),
  ...(hasRedis ? [] : [`The queue test is left out. ${NO_REDIS}`]),
  ...(hasPytorch ? [] : [`The tests of the PyTorch export are left out. ${NO_PYTORCH}`]),
];
const sayWhatLacks = () => lacking.forEach((text) => console.error(`\n${text}`));

sayWhatLacks();
const words = ['run', ...(hasBrowser ? [] : BROWSER.map((files) => `--exclude=${files}`)), ...process.argv.slice(2)];
const { status } = spawnSync(process.execPath, ['node_modules/vitest/vitest.mjs', ...words], { stdio: 'inherit' });
sayWhatLacks();
process.exitCode = status === 0 && lacking.length === 0 ? 0 : 1;
