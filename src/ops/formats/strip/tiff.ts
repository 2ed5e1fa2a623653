import { writeTiff } from '../tiff/directory.ts';
import { type Layout, readLayout } from '../tiff/layout.ts';

/** The bytes of the header, the directory, its values and the pixels, with the padding to even offsets. */
function neededBytes({ directory: { big, fields }, blocks }: Layout): number {
  const word = big ? 8 : 4;
  const values = [...fields.values()].map(({ bytes }) => bytes).filter(({ length }) => length > word);
  const structure = 3 * word + (big ? 8 : 2) + fields.size * (4 + 2 * word);
  return [...values, ...blocks].reduce((sum, { length }) => sum + length + (length % 2), structure);
}

/** Only the first picture is ever read, so the others go too. */
export function stripTiff(bytes: Uint8Array): Uint8Array {
  const layout = readLayout(bytes);
  const { directory, blocks } = layout;
  const isBare = directory.otherTags.length === 0 && !directory.hasNext && bytes.length <= neededBytes(layout);
  // Padding is not always there, which leaves room for a few trailing bytes.
  const pieces = [...blocks, ...[...directory.fields.values()].map((field) => field.bytes)];
  const end = pieces.reduce(
    (last, { byteOffset, length }) => Math.max(last, byteOffset + length - bytes.byteOffset),
    directory.end,
  );
  return isBare && bytes.length <= end + (end % 2) ? bytes : writeTiff(directory, blocks);
}
