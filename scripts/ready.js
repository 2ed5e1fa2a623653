// node scripts/ready.js [installed] [kernels|app|cli|harness|browser]...
// Installs the npm packages and builds whatever is missing or out of date; a browser it only looks for. It uses nothing
// but Node, and prints only to standard error.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const SOURCES = [
  'src',
  'presets',
  'lessons',
  'scripts/build.js',
  'scripts/offline-worker.js',
  'vite.config.js',
  'package.json',
  'package-lock.json',
];

function filesUnder(path) {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesUnder(join(path, name)));
}

function refresh(what, stamp, inputs, command) {
  const hash = createHash('sha256');
  for (const file of inputs.flatMap((input) => filesUnder(join(ROOT, input))))
    hash.update(relative(ROOT, file)).update(readFileSync(file));
  const digest = hash.digest('hex');
  const path = join(ROOT, stamp);
  if (existsSync(path) && readFileSync(path, 'utf8') === digest) return;
  // `npm run -s` asks for silence, and a caller may be reading standard error for the one line of a failure.
  if (process.env.npm_config_loglevel !== 'silent') console.error(`${what}…`);
  if (spawnSync(command, { cwd: ROOT, shell: true, stdio: ['ignore', 2, 2] }).status !== 0) {
    console.error(`${what} failed.`);
    process.exit(1);
  }
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, digest);
}

export async function ready(targets) {
  refresh(
    'Installing packages',
    'node_modules/.texloom-stamp',
    ['package-lock.json'],
    // npm has just installed them itself when it prepares the package from a git address.
    targets.includes('installed') && existsSync(join(ROOT, 'node_modules/vite'))
      ? 'node -e 0'
      : 'npm ci --include=dev --ignore-scripts --no-audit --no-fund',
  );
  const kernels = ['src/ops/kernels/assembly', 'scripts/build-kernels.js', 'package-lock.json'];
  refresh('Compiling the kernels', 'src/ops/kernels/generated/.stamp', kernels, 'node scripts/build-kernels.js');
  for (const target of ['app', 'cli', 'harness'].filter((name) => targets.includes(name))) {
    const inputs = target === 'harness' ? [...SOURCES, 'bench/harness'] : SOURCES;
    refresh(`Building the ${target}`, `dist/${target}/.stamp`, inputs, `node scripts/build.js ${target}`);
  }
  if (targets.includes('browser')) {
    const { findBrowser, NO_BROWSER } = await import('./browser.js');
    if (findBrowser()) return;
    console.error(NO_BROWSER);
    process.exit(1);
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await ready(process.argv.slice(2));
