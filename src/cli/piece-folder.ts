import { mkdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { PieceStore } from '../ops/weights/resume.ts';
import { attempt } from './errors.ts';
import { writeWhole } from './files.ts';

/** The pieces of an unfinished download, one file each. A piece that cannot be read is fetched again. */
export function pieceFolder(folder: string): PieceStore {
  return {
    read: (key) => readFile(join(folder, key)).catch(() => undefined),
    write: (key, bytes) =>
      attempt(`Cannot write to ${folder}`, async () => {
        await mkdir(folder, { recursive: true });
        await writeWhole(join(folder, key), bytes);
      }),
    clear: () => attempt(`Cannot remove ${folder}`, () => rm(folder, { recursive: true, force: true, maxRetries: 10 })),
  };
}
