// Node's own fetch ignores the proxy variables.
import { EnvHttpProxyAgent, fetch, type RequestInit as UndiciRequestInit } from 'undici';
import { InputError } from '../ops/errors.ts';
import type { Fetch } from '../ops/weights/range-reader.ts';

/** The lower-case name wins, and an empty value counts as none. */
function variable(name: string): string {
  return (process.env[name.toLowerCase()] || process.env[name] || '').trim();
}

function proxyIn(name: string): string {
  const value = variable(name);
  if (value === '') return '';
  const address = value.includes('://') ? value : `http://${value}`;
  if (/^(https?|socks5?):/i.test(address) && URL.canParse(address)) return address;
  // The value may hold a password, so it is not shown.
  throw new InputError(`${name} must be a proxy's address, such as http://HOST:PORT.`);
}

/** A fetch that follows HTTPS_PROXY, HTTP_PROXY and NO_PROXY, for each redirect anew. */
export function proxiedFetch(): { fetch: Fetch; close: () => Promise<void> } {
  const dispatcher = new EnvHttpProxyAgent({
    httpProxy: proxyIn('HTTP_PROXY'),
    httpsProxy: proxyIn('HTTPS_PROXY'),
    noProxy: variable('NO_PROXY'),
    // Many proxies open tunnels only to port 443, so plain HTTP goes without one.
    proxyTunnel: false,
  });
  return {
    fetch: (url, init) =>
      fetch(url, { ...(init as UndiciRequestInit), dispatcher }) as Promise<unknown> as Promise<Response>,
    close: () => dispatcher.destroy(),
  };
}
