import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import open from 'open';
import sirv from 'sirv';
import { InputError } from '../ops/errors.ts';
import { codeOf } from './errors.ts';

/** Browsers keep storage per port, so the editor finds its documents again only on the same one. */
const DEFAULT_PORT = 7420;
const HOST = '127.0.0.1';

export async function serve(options: { port?: number; open: boolean }): Promise<void> {
  const files = sirv(fileURLToPath(new URL('../app', import.meta.url)), { etag: true });
  const server = createServer((request, response) => {
    // Cross-origin isolation, which SharedArrayBuffer and therefore threads require.
    response.setHeader('Cross-Origin-Opener-Policy', 'same-origin');
    response.setHeader('Cross-Origin-Embedder-Policy', 'require-corp');
    // The files are the same for everyone. A sandboxed frame has no origin, and can load them only with these.
    response.setHeader('Access-Control-Allow-Origin', '*');
    response.setHeader('Cross-Origin-Resource-Policy', 'cross-origin');
    response.setHeader('Cache-Control', 'no-cache');
    files(request, response);
  });
  const listen = (port: number): Promise<unknown> => once(server.listen(port, HOST), 'listening');
  try {
    await listen(options.port ?? DEFAULT_PORT);
  } catch (error) {
    if (codeOf(error) !== 'EADDRINUSE') throw error;
    if (options.port !== undefined) throw new InputError(`Port ${options.port} is in use.`, { cause: error });
    process.stderr.write(
      `Port ${DEFAULT_PORT} is in use, so this editor gets another, with its own saved documents.\n`,
    );
    await listen(0);
  }
  const url = `http://${HOST}:${(server.address() as AddressInfo).port}/`;
  process.stdout.write(`Texloom is at ${url} (Ctrl-C stops it)\n`);
  if (options.open)
    await open(url).catch(() => process.stderr.write('No browser could be opened; open that address yourself.\n'));
}
