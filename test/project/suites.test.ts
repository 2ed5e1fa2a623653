import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ALONE, SLOW } from '../../scripts/suites.js';

test('every file that is kept out of the quick suite exists, so that none slips into it by being renamed', () =>
  expect([...SLOW, ...ALONE].filter((file) => !existsSync(file))).toEqual([]));
