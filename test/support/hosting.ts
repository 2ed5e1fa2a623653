import { onTestFinished } from 'vitest';
import { staticHost } from '../../bench/static-host.js';

export async function hosted(folder, options) {
  const host = await staticHost(folder, options);
  onTestFinished(host.close);
  return host.url;
}
