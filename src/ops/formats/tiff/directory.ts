// Reads and writes the first directory of a TIFF or BigTIFF file.
import { bigEndian, concat, latin1, littleEndian, totalLength, viewOf } from '../bytes.ts';
import { cutOff, damaged } from '../refusals.ts';

/** The tags that bear on the pixels. */
export const TAGS = {
  subfileType: 254,
  width: 256,
  height: 257,
  bits: 258,
  compression: 259,
  photometric: 262,
  fillOrder: 266,
  stripOffsets: 273,
  orientation: 274,
  samples: 277,
  rowsPerStrip: 278,
  stripBytes: 279,
  xResolution: 282,
  yResolution: 283,
  planar: 284,
  t4Options: 292,
  t6Options: 293,
  resolutionUnit: 296,
  predictor: 317,
  whitePoint: 318,
  palette: 320,
  tileWidth: 322,
  tileHeight: 323,
  tileOffsets: 324,
  tileBytes: 325,
  inkSet: 332,
  extraSamples: 338,
  sampleFormat: 339,
  jpegTables: 347,
  yCbCrCoefficients: 529,
  yCbCrSubsampling: 530,
  yCbCrPositioning: 531,
  referenceBlackWhite: 532,
  depth: 32997,
  profile: 34675,
};
const KNOWN_TAGS = new Set(Object.values(TAGS));

export const TYPES = { short: 3, long: 4, rational: 5, undefined: 7, long8: 16 };
/** By field type. */
const VALUE_BYTES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8];

export interface Field {
  type: number;
  /** In the file's byte order. */
  bytes: Uint8Array;
}

export interface Directory {
  little: boolean;
  big: boolean;
  /** Those that are in `TAGS`. */
  fields: Map<number, Field>;
}

export interface ReadDirectory extends Directory {
  otherTags: number[];
  /** Further pages, mipmaps or thumbnails follow. */
  hasNext: boolean;
  /** Where the directory ends in the file. */
  end: number;
}

function unsignedAt(bytes: Uint8Array, at: number, length: number, little: boolean): number {
  if (at + length > bytes.length) throw cutOff('TIFF');
  let value = 0;
  for (let i = 0; i < length; i++) value = 256 * value + bytes[at + (little ? length - 1 - i : i)];
  return value;
}

export function readDirectory(bytes: Uint8Array): ReadDirectory {
  const little = bytes[0] === 0x49;
  const read = (at: number, length: number): number => unsignedAt(bytes, at, length, little);
  const big = read(2, 2) === 43;
  const word = big ? 8 : 4;
  const countBytes = big ? 8 : 2;
  const first = read(word, word) + countBytes;
  const end = first + read(first - countBytes, countBytes) * (4 + 2 * word);
  if (end > bytes.length) throw cutOff('TIFF');
  const fields = new Map<number, Field>();
  const otherTags: number[] = [];
  for (let at = first; at < end; at += 4 + 2 * word) {
    const tag = read(at, 2);
    if (!KNOWN_TAGS.has(tag) || fields.has(tag)) {
      otherTags.push(tag);
      continue;
    }
    const type = read(at + 2, 2);
    if (!VALUE_BYTES[type]) throw damaged('TIFF', `tag ${tag} has the unknown type ${type}`);
    const length = read(at + 4, word) * VALUE_BYTES[type];
    const start = length > word ? read(at + 4 + word, word) : at + 4 + word;
    if (start + length > bytes.length) throw cutOff('TIFF');
    fields.set(tag, { type, bytes: bytes.subarray(start, start + length) });
  }
  return {
    little,
    big,
    fields,
    otherTags,
    end: end + word,
    hasNext: end + word <= bytes.length && read(end, word) > 0,
  };
}

/** The values of a field of whole numbers or fractions; none if it is absent. */
export function numbersOf({ fields, little }: Directory, tag: number): number[] {
  const field = fields.get(tag);
  if (!field) return [];
  const { type, bytes } = field;
  const size = VALUE_BYTES[type];
  const view = viewOf(bytes);
  return Array.from({ length: bytes.length / size }, (_, i) =>
    type === TYPES.rational
      ? view.getUint32(8 * i, little) / view.getUint32(8 * i + 4, little)
      : unsignedAt(bytes, i * size, size, little),
  );
}

export function numberField(type: number, values: number[], little: boolean): Field {
  return { type, bytes: concat(values.map((value) => (little ? littleEndian : bigEndian)(value, VALUE_BYTES[type]))) };
}

/** A file of one picture. The fields that locate its strips or tiles, the `blocks`, are set here. */
export function writeTiff({ little, big, fields: given }: Directory, blocks: Uint8Array[]): Uint8Array {
  const number = little ? littleEndian : bigEndian;
  const word = big ? 8 : 4;
  const type = big ? TYPES.long8 : TYPES.long;
  const fields = new Map(given);
  const tiled = fields.has(TAGS.tileWidth);
  for (const tag of [TAGS.stripOffsets, TAGS.stripBytes, TAGS.tileOffsets, TAGS.tileBytes]) fields.delete(tag);
  let at = 2 * word;
  const lengths = blocks.map(({ length }) => length);
  const offsets = lengths.map((length) => (at += length) - length);
  fields.set(tiled ? TAGS.tileOffsets : TAGS.stripOffsets, numberField(type, offsets, little));
  fields.set(tiled ? TAGS.tileBytes : TAGS.stripBytes, numberField(type, lengths, little));
  const values: Uint8Array[] = [new Uint8Array(at % 2)];
  const entries = [...fields]
    .sort(([a], [b]) => a - b)
    .flatMap(([tag, { type, bytes }]) => {
      const head = [number(tag, 2), number(type, 2), number(bytes.length / VALUE_BYTES[type], word)];
      if (bytes.length <= word) return [...head, bytes, new Uint8Array(word - bytes.length)];
      const offset = at + totalLength(values);
      values.push(bytes, new Uint8Array(bytes.length % 2));
      return [...head, number(offset, word)];
    });
  return concat([
    latin1(little ? 'II' : 'MM'),
    ...(big ? [43, 8, 0] : [42]).map((value) => number(value, 2)),
    number(at + totalLength(values), word),
    ...blocks,
    ...values,
    number(fields.size, big ? 8 : 2),
    ...entries,
    new Uint8Array(word),
  ]);
}
