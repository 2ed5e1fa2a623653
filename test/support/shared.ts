import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'vitest';
import { SHARED } from '../../bench/support.js';

export const shared = (...parts) => join(SHARED, ...parts);

/** A test that needs the reference data, and says so when it is skipped for lack of it. */
export function sharedTest(name, body) {
  test(name, (context) => {
    context.skip(!existsSync(shared('weights')), `the reference data is not at ${SHARED}; set TEXLOOM_SHARED`);
    return body(context);
  });
}
