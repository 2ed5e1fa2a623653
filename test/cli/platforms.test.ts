import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { writeWhole } from '../../src/cli/files.ts';
import { renameWithRetry } from '../../src/cli/rename.ts';
import { workFolder } from '../support/cli.ts';

describe('a rename', () => {
  /** The first renames fail with these codes. */
  function failingWith(...codes) {
    const rename = vi.spyOn(fs.promises, 'rename');
    for (const code of codes) rename.mockRejectedValueOnce(Object.assign(new Error(code), { code }));
    syncBuiltinESMExports();
    onTestFinished(() => {
      rename.mockRestore();
      syncBuiltinESMExports();
    });
    return rename;
  }

  test('is tried again while another program holds the file', async () => {
    const { path } = workFolder();
    const rename = failingWith('EPERM', 'EBUSY', 'EACCES');
    await writeWhole(path('a'), 'text');
    expect([rename.mock.calls.length, fs.readdirSync(path())]).toEqual([4, ['a']]);
  });

  test('gives up in the end', async () => {
    const { path } = workFolder();
    failingWith('EPERM', 'EPERM', 'EBUSY');
    await expect(renameWithRetry(path('a'), path('b'), [1, 1])).rejects.toThrow('EBUSY');
  });

  test.each([
    ['ENOSPC', 'a'],
    ['EPERM', 'folder'],
  ])('is not tried again after %s on "%s", and leaves nothing behind', async (code, name) => {
    const { path } = workFolder();
    fs.mkdirSync(path('folder'));
    failingWith(code);
    await expect(writeWhole(path(name), 'text')).rejects.toThrow(code);
    expect(fs.readdirSync(path())).toEqual(['folder']);
  });
});

describe('in a checkout', () => {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^npm_/i.test(name)));

  test('flags that npm kept for lack of a "--" stop the run', async () => {
    const { path } = workFolder();
    const scripts = { texloom: `node "${resolve('dist/cli/texloom.js')}"` };
    fs.writeFileSync(path('package.json'), JSON.stringify({ name: 'texloom', scripts }));
    const npm = (line) =>
      promisify(execFile)(`npm run -s texloom ${line}`, { cwd: path(), env, shell: true }).catch((error) => error);
    const { code, stderr } = await npm('run random-phase --set=size=24 --out=made');
    expect(fs.readdirSync(path())).toEqual(['package.json']);
    // npm 12 refuses unknown flags by itself.
    if (code !== 1) expect([code, stderr]).toEqual([2, expect.stringMatching(/npm kept --set, --out .*node scripts/)]);
    expect((await npm('-- run random-phase --set size=24 --out made --no-cache')).stdout).toMatch(/^made.result.png/);
  });

  test("npm's and node-gyp's own settings are not taken for kept flags", async () => {
    const folder = workFolder();
    const npm = { npm_package_name: 'texloom', npm_lifecycle_event: 'texloom', npm_config_cache: folder.path() };
    Object.assign(folder.env, npm, { npm_config_jobs: 'max' });
    expect((await folder.texloom('batch', 'absent')).err).toContain('There is no preset');
    Object.assign(folder.env, { npm_config_jobs: 'true' });
    expect((await folder.texloom('batch', 'absent', '2')).err).toContain('npm kept --jobs');
  });

  test('no command in the manual needs a "--" after npm run', () => {
    const pages = ['README.md', ...fs.readdirSync('docs').map((name) => `docs/${name}`)].filter((name) =>
      name.endsWith('.md'),
    );
    // Without the "--", plain words still reach the script. Flags do not.
    const needsDashes = /npm (run|start|test)[^`\n]* -- [^`\n]*--\w/;
    expect(pages.filter((page) => needsDashes.test(fs.readFileSync(page, 'utf8')))).toEqual([]);
  });
});
