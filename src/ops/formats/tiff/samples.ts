// Unpacks a TIFF's strips or tiles to one array of samples.
import { viewOf } from '../bytes.ts';
import { fromHalf } from '../floats.ts';
import { assertHolds, damaged, unsupported } from '../refusals.ts';
import type { Codec } from './compression.ts';
import { numbersOf, TAGS } from './directory.ts';
import type { Layout } from './layout.ts';

export interface SampleType {
  bits: number;
  format: 'unsigned' | 'signed' | 'float';
}

export type Samples = Uint8Array | Uint16Array | Float32Array;

const FORMATS = { 1: 'unsigned', 2: 'signed', 3: 'float', 4: 'unsigned' } as const;
const HORIZONTAL_PREDICTOR = 2;
const FLOAT_PREDICTOR = 3;
const REVERSED_BITS = Uint8Array.from({ length: 256 }, (_, byte) =>
  [0, 1, 2, 3, 4, 5, 6, 7].reduce((sum, bit) => sum | (((byte >> bit) & 1) << (7 - bit)), 0),
);

export function sampleTypeOf({ directory, samples }: Layout): SampleType {
  const [bits, code] = [TAGS.bits, TAGS.sampleFormat].map((tag) => {
    const values = numbersOf(directory, tag).slice(0, samples);
    if (new Set(values).size > 1) throw unsupported('TIFF', 'channels of different depths or types');
    return values.at(0) ?? 1;
  });
  if (!(code in FORMATS))
    throw unsupported('TIFF', code === 5 || code === 6 ? 'complex samples' : `sample format ${code}`);
  const format = FORMATS[code as keyof typeof FORMATS];
  const isWhole = [16, 32, 64].includes(bits) || (format !== 'float' && (bits === 8 || bits === 24));
  if (!isWhole && !(format === 'unsigned' && Number.isInteger(bits) && bits >= 1 && bits < 16))
    throw unsupported('TIFF', `${format} samples of ${bits} bits`);
  return { bits, format };
}

/** Adds to each sample the one `stride` samples before it. */
function addDifferences(row: Uint8Array, size: number, stride: number, little: boolean): void {
  if (size === 1) {
    for (let at = stride; at < row.length; at++) row[at] += row[at - stride];
    return;
  }
  for (let start = size * stride; start < row.length; start += size) {
    for (let i = 0, carry = 0; i < size; i++) {
      const at = start + (little ? i : size - 1 - i);
      carry = (carry >> 8) + row[at] + row[at - size * stride];
      row[at] = carry;
    }
  }
}

/** The floating-point predictor stores all the highest bytes of a row first. This gives big-endian samples. */
function gatherFloats(row: Uint8Array, size: number, stride: number): void {
  addDifferences(row, 1, stride, false);
  const planes = row.slice();
  const count = row.length / size;
  for (let i = 0; i < count; i++)
    for (let byte = 0; byte < size; byte++) row[i * size + byte] = planes[byte * count + i];
}

/** Gives a function that reads sample `i` of the row that starts at byte `row`. */
function sampleReader(
  bytes: Uint8Array,
  { bits, format }: SampleType,
  little: boolean,
): (row: number, i: number) => number {
  const view = viewOf(bytes);
  if (format === 'float') {
    if (bits === 16) return (row, i) => fromHalf(view.getUint16(row + 2 * i, little));
    return bits === 32
      ? (row, i) => view.getFloat32(row + 4 * i, little)
      : (row, i) => view.getFloat64(row + 8 * i, little);
  }
  if (format === 'unsigned' && bits === 8) return (row, i) => bytes[row + i];
  if (format === 'unsigned' && bits === 16) return (row, i) => view.getUint16(row + 2 * i, little);
  if (bits % 8 > 0)
    return (row, i) => {
      const at = row + Math.floor((i * bits) / 8);
      const window = (bytes[at] << 16) | (bytes[at + 1] << 8) | bytes[at + 2];
      return (window >> (24 - bits - ((i * bits) % 8))) & ((1 << bits) - 1);
    };
  const size = bits / 8;
  return (row, i) => {
    let value = 0;
    for (let k = 0; k < size; k++) {
      const byte = bytes[row + i * size + (little ? size - 1 - k : k)];
      value = 256 * value + (k === 0 && format === 'signed' && byte > 127 ? byte - 256 : byte);
    }
    return value;
  };
}

/**
 * The first `count` samples of each pixel, in slots of `stride`. Unsigned numbers of up to 16 bits are given as they are.
 * All else becomes floats, on which the largest whole number is 1.
 */
export function readSamples(layout: Layout, type: SampleType, codec: Codec, count: number, stride: number): Samples {
  const { width, height, planes, blockWidth, blockHeight, blocks, value } = layout;
  const { bits, format } = type;
  const interleaved = layout.samples / planes;
  // The Predictor tag belongs to LZW and Deflate.
  const predictor = codec.ratio > 64 ? value(TAGS.predictor, 1) : 1;
  const predicts =
    predictor === HORIZONTAL_PREDICTOR ? bits % 8 === 0 : predictor === FLOAT_PREDICTOR && format === 'float';
  if (predictor !== 1 && !predicts)
    throw unsupported('TIFF', `predictor ${predictor} on ${format} samples of ${bits} bits`);
  const rowBytes = Math.ceil((blockWidth * interleaved * bits) / 8);
  const across = Math.ceil(width / blockWidth);
  const inPlane = blocks.length / planes;
  const topOf = (index: number): number => Math.floor((index % inPlane) / across) * blockHeight;
  const rowsOf = (index: number): number => Math.min(blockHeight, height - topOf(index));
  blocks.forEach(({ length }, index) => assertHolds('TIFF', layout, (rowsOf(index) * rowBytes) / codec.ratio, length));

  const isLevels = format === 'unsigned' && bits <= 16;
  const scale = isLevels || format === 'float' ? 1 : 1 / (2 ** (format === 'signed' ? bits - 1 : bits) - 1);
  const samples = new (isLevels ? (bits > 8 ? Uint16Array : Uint8Array) : Float32Array)(width * height * stride);
  const reversed = value(TAGS.fillOrder, 1) === 2;
  const little = layout.directory.little && predictor !== FLOAT_PREDICTOR;
  for (const [index, block] of blocks.entries()) {
    const plane = Math.floor(index / inPlane);
    if (plane >= count) break;
    const packed = reversed ? block.map((byte) => REVERSED_BITS[byte]) : block;
    const bytes = codec.unpack(packed, Math.min(blockHeight * rowBytes, Math.ceil(block.length * codec.ratio)));
    const rows = rowsOf(index);
    if (bytes.length < rows * rowBytes) throw damaged('TIFF', `${layout.tiled ? 'tile' : 'strip'} ${index} is cut off`);
    const read = sampleReader(bytes, type, little);
    const left = (index % across) * blockWidth;
    const columns = Math.min(blockWidth, width - left);
    const wanted = Math.min(interleaved, count);
    for (let y = 0; y < rows; y++) {
      const row = y * rowBytes;
      if (predictor === HORIZONTAL_PREDICTOR)
        addDifferences(bytes.subarray(row, row + rowBytes), bits / 8, interleaved, little);
      if (predictor === FLOAT_PREDICTOR) gatherFloats(bytes.subarray(row, row + rowBytes), bits / 8, interleaved);
      const out = ((topOf(index) + y) * width + left) * stride + plane;
      for (let x = 0; x < columns; x++)
        for (let c = 0; c < wanted; c++) samples[out + x * stride + c] = scale * read(row, x * interleaved + c);
    }
  }
  return samples;
}
