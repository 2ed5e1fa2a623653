// Starting PyTorch takes seconds, so the files of test/pytorch run as one, and share a Python process.
import { basename } from 'node:path';
import { describe } from 'vitest';

for (const [path, load] of Object.entries(import.meta.glob('./pytorch/*.test.ts')))
  describe(basename(path, '.test.ts'), async () => void (await load()));
