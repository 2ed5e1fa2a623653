import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { workFolder } from '../support/cli.ts';
import { pixelsOf } from '../support/editor.ts';

/** Without what `npm test` and the test runner have put there, as in a user's shell. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_(?!config_(cache|registry))|NODE_ENV|INIT_CWD)/i.test(name)),
);
const inFolder =
  (cwd) =>
  (program, ...words) =>
    promisify(execFile)(program, words, { cwd, env });

/** What npm 12 refuses by default. An npm that lacks one of these settings ignores it. */
const AS_NPM_12 = ['--ignore-scripts', '--allow-git=none', '--allow-remote=none'];

async function expectWorkingInstall(folder, source, flags) {
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{"type": "module"}');
  const run = inFolder(folder);
  await run('npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...flags, source);
  await run('npx', '--no', 'texloom', 'run', 'gram', '--set', 'steps=3', '--no-cache');
  expect((await pixelsOf(join(folder, 'result.png'))).info.width).toBe(128);
  const server = spawn('npx', ['--no', '--', 'texloom', '--no-open', '--port', '0'], {
    cwd: folder,
    env,
    detached: true,
  });
  onTestFinished(() => process.kill(-server.pid));
  const [url] = /http\S+/.exec((await once(server.stdout, 'data'))[0]);
  const [, script] = /type="module"[^>]* src="(.*?)"/.exec(await (await fetch(url)).text());
  expect((await fetch(new URL(script, url))).status).toBe(200);
  return run;
}

test('no package comes from git or a web address, and none that is installed with Texloom has an install script', () => {
  const packages = Object.entries(JSON.parse(readFileSync('package-lock.json', 'utf8')).packages).filter(
    ([name]) => name,
  );
  expect(
    packages
      .filter(([, { resolved, hasInstallScript, dev }]) => resolved || (hasInstallScript && !dev))
      .map(([name]) => name),
  ).toEqual([]);
});

test("the tarball installs into an empty folder, where the manual's example of the API runs and has types", async () => {
  const { path } = workFolder();
  // npm test has built it, and other tests are using that build.
  for (const part of ['dist/app', 'dist/cli', 'README.md', 'LICENSE'])
    cpSync(part, path('package', part), { recursive: true });
  writeFileSync(
    path('package', 'package.json'),
    JSON.stringify({ ...JSON.parse(readFileSync('package.json', 'utf8')), scripts: {} }),
  );
  const { stdout } = await inFolder(path('package'))('npm', 'pack', '--silent');
  const tarball = path('package', stdout.trim());
  const run = await expectWorkingInstall(path('user'), tarball, AS_NPM_12);
  await run('npm', 'install', '--global', '--prefix', path('global'), '--prefer-offline', ...AS_NPM_12, tarball);
  const command = process.platform === 'win32' ? path('global', 'texloom') : path('global', 'bin', 'texloom');
  expect((await run(command, 'run', 'random-phase', '--out', 'global', '--no-cache')).stdout).toContain('result.png');
  const examples = [...readFileSync('docs/api.md', 'utf8').matchAll(/```js\n(.*?)```/gs)].map(([, code]) => code);
  writeFileSync(path('user', 'example.js'), examples[0]);
  writeFileSync(path('user', 'moments.js'), examples[1]);
  await run(process.execPath, 'example.js');
  await run(process.execPath, 'moments.js');
  expect((await pixelsOf(path('user', 'moments.png'))).info.width).toBe(48);
  expect(readFileSync(path('user', 'texture_loss.py'), 'utf8')).toContain('def moments_loss(');
  expect(new Set((await pixelsOf(path('user', 'flat.png'))).data).size).toBeLessThanOrEqual(3);
  writeFileSync(
    path('user', 'typed.ts'),
    `import { defineNode, loadGraph, type Tensor } from 'texloom';
const title: number = (await loadGraph('gram')).title;
${/^defineNode.*?^\}\);/ms.exec(examples[1])[0].replace('moments = (map)', 'moments = (map: Tensor)')}`,
  );
  const checking = run(
    process.execPath,
    resolve('node_modules/typescript/bin/tsc'),
    '--noEmit',
    '--strict',
    '--module',
    'nodenext',
    'typed.ts',
  );
  expect((await checking.catch((error) => error)).stdout.trim()).toMatch(
    /^typed.ts\(2,7\).*'string' is not assignable to type 'number'.$/,
  );
});

test('a git address installs into an empty folder, and builds on the way', async (context) => {
  context.skip(!existsSync('.git'), 'this is not a git checkout');
  const { path } = workFolder();
  const files = execFileSync('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
    encoding: 'utf8',
  }).split('\0');
  for (const file of files.filter((name) => name && existsSync(name))) cpSync(file, path('source', file));
  const git = (...words) =>
    inFolder(path('source'))('git', '-c', 'user.name=test', '-c', 'user.email=test@example.org', ...words);
  for (const words of [
    ['init', '-q'],
    ['add', '-A'],
    ['commit', '-qm', 'Test'],
  ])
    await git(...words);
  await expectWorkingInstall(path('user'), `git+${pathToFileURL(path('source'))}`, ['--allow-git=root']);
}, 600_000);
