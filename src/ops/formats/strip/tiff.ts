import { writeTiff } from '../tiff/directory.ts';
import { readLayout } from '../tiff/layout.ts';

/** Only the first picture is ever read, so the others go too. */
export function stripTiff(bytes: Uint8Array): Uint8Array {
  const { directory, blocks } = readLayout(bytes);
  const rebuilt = writeTiff(directory, blocks);
  const isBare = directory.otherTags.length === 0 && !directory.hasNext && bytes.length <= rebuilt.length;
  return isBare ? bytes : rebuilt;
}
