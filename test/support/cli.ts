import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';

const PROGRAM = resolve('dist/cli/texloom.js');

/** An empty folder to run the built command line in. It is also the home of the default cache. */
export function workFolder(afterTest = onTestFinished) {
  const folder = mkdtempSync(join(tmpdir(), 'texloom-'));
  afterTest(() => rmSync(folder, { recursive: true }));
  const start = (...words) => {
    const child = spawn(process.execPath, [PROGRAM, ...words], {
      cwd: folder,
      // No test uses TLS, and Node reads extra certificates at every start.
      env: { ...process.env, XDG_CACHE_HOME: folder, NODE_EXTRA_CA_CERTS: undefined },
    });
    const heard = { out: '', err: '' };
    child.stdout.on('data', (text) => (heard.out += text));
    child.stderr.on('data', (text) => (heard.err += text));
    return { child, heard, ended: once(child, 'close').then(([code]) => ({ code, ...heard })) };
  };
  return { path: (...parts) => join(folder, ...parts), start, texloom: (...words) => start(...words).ended };
}

export const settings = (values) => Object.entries(values).flatMap(([name, value]) => ['--set', `${name}=${value}`]);
