// Where a TIFF's samples are.
import { InputError } from '../../errors.ts';
import { assertPixelCount, cutOff, damaged, unsupported } from '../refusals.ts';
import { numbersOf, type ReadDirectory, readDirectory, TAGS } from './directory.ts';

const SUB_DIRECTORIES = 330;
const DNG_VERSION = 50706;
const OLD_JPEG = 6;
const MAX_SAMPLES = 64;
/** A tile may be larger than its picture, up to this many pixels. */
const MAX_SPARE_TILE = 2048 ** 2;

export interface Layout {
  directory: ReadDirectory;
  /** The first value of a field. */
  value: (tag: number, fallback: number) => number;
  width: number;
  height: number;
  /** For each pixel. */
  samples: number;
  /** 1, unless each sample has a plane of its own. */
  planes: number;
  tiled: boolean;
  blockWidth: number;
  blockHeight: number;
  /** The packed strips or tiles: row by row, plane after plane. */
  blocks: Uint8Array[];
}

export function readLayout(bytes: Uint8Array): Layout {
  const directory = readDirectory(bytes);
  const value = (tag: number, fallback: number): number => numbersOf(directory, tag).at(0) ?? fallback;
  const { otherTags, fields } = directory;
  const isPreview = value(TAGS.subfileType, 0) % 2 === 1 && otherTags.includes(SUB_DIRECTORIES);
  if (isPreview || otherTags.includes(DNG_VERSION) || (bytes[8] === 0x43 && bytes[9] === 0x52 && bytes[10] === 2))
    throw new InputError("It is a camera's raw file, which cannot be read. Export it as JPEG, PNG or TIFF.");
  const width = value(TAGS.width, 0);
  const height = value(TAGS.height, 0);
  assertPixelCount(width, height);
  if (value(TAGS.compression, 1) === OLD_JPEG) throw unsupported('TIFF', 'old-style JPEG compression');
  if (value(TAGS.depth, 1) !== 1) throw unsupported('TIFF', 'a volume of several slices');
  const samples = value(TAGS.samples, 1);
  if (samples < 1 || samples > MAX_SAMPLES) throw unsupported('TIFF', `${samples} samples for each pixel`);
  const planar = value(TAGS.planar, 1);
  if (planar !== 1 && planar !== 2) throw unsupported('TIFF', `planar configuration ${planar}`);
  const planes = planar === 2 ? samples : 1;
  const tiled = fields.has(TAGS.tileWidth);
  const blockWidth = value(TAGS.tileWidth, width);
  const blockHeight = tiled ? value(TAGS.tileHeight, 0) : Math.min(height, value(TAGS.rowsPerStrip, 0) || height);
  if (![width, height, samples, blockWidth, blockHeight].every((size) => Number.isInteger(size) && size > 0))
    throw damaged('TIFF', 'a size in its header is not a positive whole number');
  if (blockWidth * blockHeight > Math.max(MAX_SPARE_TILE, 4 * width * height))
    throw damaged('TIFF', `its tiles of ${blockWidth}×${blockHeight} px are far larger than its picture`);
  const count = Math.ceil(width / blockWidth) * Math.ceil(height / blockHeight) * planes;
  const offsets = numbersOf(directory, fields.has(TAGS.tileOffsets) ? TAGS.tileOffsets : TAGS.stripOffsets);
  const lengths = numbersOf(directory, fields.has(TAGS.tileBytes) ? TAGS.tileBytes : TAGS.stripBytes);
  if (Math.min(offsets.length, lengths.length) < count)
    throw damaged('TIFF', `it claims ${width}×${height} px, but lacks some of the ${tiled ? 'tiles' : 'strips'}`);
  const blocks = offsets.slice(0, count).map((offset, i) => {
    if (!(offset + lengths[i] <= bytes.length)) throw cutOff('TIFF');
    return bytes.subarray(offset, offset + lengths[i]);
  });
  if (blocks.reduce((sum, { length }) => sum + length, 0) > 2 * bytes.length + 2 ** 20)
    throw damaged('TIFF', `its ${tiled ? 'tiles' : 'strips'} overlap`);
  return { directory, value, width, height, samples, planes, tiled, blockWidth, blockHeight, blocks };
}
