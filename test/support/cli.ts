import { fork, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';

const PROGRAM = resolve('dist/cli/texloom.js');

/** Node reads extra certificates at every start, and the user's proxy and mirror are not for tests. */
const environment = (folder) => ({
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^((https?|no)_proxy|HF_ENDPOINT)$/i.test(name)),
  ),
  XDG_CACHE_HOME: folder,
  NODE_EXTRA_CA_CERTS: undefined,
});

/** An empty folder to run the built command line in. It is also the home of the default cache. */
export function workFolder(afterTest = onTestFinished) {
  const folder = mkdtempSync(join(tmpdir(), 'texloom-'));
  afterTest(() => rmSync(folder, { recursive: true }));
  /** Variables for the commands that are started from now on. */
  const env = {};
  const start = (...words) => {
    const child = spawn(process.execPath, [PROGRAM, ...words], {
      cwd: folder,
      env: { ...environment(folder), ...env },
    });
    const heard = { out: '', err: '' };
    child.stdout.on('data', (text) => (heard.out += text));
    child.stderr.on('data', (text) => (heard.err += text));
    return { child, heard, ended: once(child, 'close').then(([code]) => ({ code, ...heard })) };
  };
  return { path: (...parts) => join(folder, ...parts), env, start, texloom: (...words) => start(...words).ended };
}

/**
 * Runs commands one after another in a shared process, which spares each the second it takes to load and warm up.
 * A run leaves its memory for the exit to free, so a process that has grown large is replaced.
 */
export function sharedProcess() {
  let child;
  const close = () => {
    child?.kill('SIGKILL');
    child = undefined;
  };
  const texloom = (folder, ...words) =>
    new Promise((resolve, reject) => {
      child ??= fork('test/support/cli-host.js', [PROGRAM], { execArgv: [], env: environment(folder) });
      const onExit = (code, signal) => {
        child = undefined;
        reject(new Error(`The command line ended with ${signal ?? code}.`));
      };
      child.once('exit', onExit).once('message', ({ result, bytes }) => {
        child.off('exit', onExit);
        if (bytes > 1e9) close();
        resolve(result);
      });
      child.send({ folder, words });
    });
  return { texloom, close };
}

export const settings = (values) => Object.entries(values).flatMap(([name, value]) => ['--set', `${name}=${value}`]);
