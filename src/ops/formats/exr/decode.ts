// OpenEXR, in scan lines or tiles. The picture is the file's data window.
import type { Raster } from '../../image/bitmap.ts';
import { viewOf } from '../bytes.ts';
import { type FloatRaster, fromHalf, fromLinearLight, settleFloats } from '../floats.ts';
import { type Reading, unpremultiply, withNote } from '../reading.ts';
import { assertHolds, damaged, DEFLATE_RATIO } from '../refusals.ts';
import { unpackB44 } from './b44.ts';
import {
  type Block,
  inflateExactly,
  rawBytes,
  splitChannels,
  undoDifferences,
  type Unpacker,
  unpackRuns,
} from './block.ts';
import { chooseChannels, listed } from './choose-channels.ts';
import { unpackDwa } from './dwa.ts';
import { type Compression, type ExrChannel, type ExrHeader, readExrHeader } from './header.ts';
import { unpackPiz } from './piz.ts';
import { unpackPxr24 } from './pxr24.ts';

const unpackRle: Unpacker = (packed, block) =>
  splitChannels(undoDifferences(unpackRuns(packed, rawBytes(block))), block);
const unpackZip: Unpacker = (packed, block) =>
  splitChannels(undoDifferences(inflateExactly(packed, rawBytes(block))), block);

/** With each, the most bytes that one byte can unpack to. */
const METHODS: Record<Compression, [unpack: Unpacker, ratio: number]> = {
  none: [splitChannels, 1],
  RLE: [unpackRle, 64],
  ZIPS: [unpackZip, DEFLATE_RATIO],
  ZIP: [unpackZip, DEFLATE_RATIO],
  PIZ: [unpackPiz, 512],
  PXR24: [unpackPxr24, 2 * DEFLATE_RATIO],
  B44: [unpackB44, 11],
  B44A: [unpackB44, 11],
  DWAA: [unpackDwa, 128 * DEFLATE_RATIO],
  DWAB: [unpackDwa, 128 * DEFLATE_RATIO],
};

interface PlacedBlock extends Block {
  left: number;
  top: number;
  packed: Uint8Array;
}

function blocksOf(header: ExrHeader): PlacedBlock[] {
  const { width, height, channels, tiled, chunkWidth, chunkHeight } = header;
  const across = Math.ceil(width / chunkWidth);
  return header.chunks.slice(0, across * Math.ceil(height / chunkHeight)).map((chunk, index) => {
    const column = index % across;
    const row = Math.floor(index / across);
    const left = column * chunkWidth;
    const top = row * chunkHeight;
    const position = tiled ? [column, row, 0, 0] : [header.top + top];
    if (position.some((value, i) => viewOf(chunk).getInt32(4 * i, true) !== value))
      throw damaged('EXR', `chunk ${index} is out of place`);
    const size = { width: Math.min(chunkWidth, width - left), height: Math.min(chunkHeight, height - top) };
    return { ...size, left, top, channels, packed: chunk.subarray(4 * position.length + 4) };
  });
}

function sampleReader(plane: Uint8Array, { type }: ExrChannel): (i: number) => number {
  const view = viewOf(plane);
  if (type === 'half') return (i) => fromHalf(view.getUint16(2 * i, true));
  return type === 'float' ? (i) => view.getFloat32(4 * i, true) : (i) => view.getUint32(4 * i, true) / 0xffffffff;
}

function primariesOf({ attributes }: ExrHeader): number[] | undefined {
  const value = attributes.get('chromaticities')?.value;
  return value && Array.from({ length: 8 }, (_, i) => viewOf(value).getFloat32(4 * i, true));
}

export function decodeExr(bytes: Uint8Array, reading: Reading): Raster {
  const header = readExrHeader(bytes);
  const { width, height, channels, attributes } = header;
  const names = channels.map(({ name }) => name);
  const { colour, alpha } = chooseChannels(names);
  const sources = [
    ...(colour.length === 1 ? [colour[0], colour[0], colour[0]] : [0, 1, 2].map((c) => colour.at(c))),
    alpha,
  ];
  const [unpack, ratio] = METHODS[header.compression];
  const blocks = blocksOf(header);
  for (const block of blocks) assertHolds('EXR', header, rawBytes(block) / ratio, block.packed.length);

  const rgba = new Float32Array(4 * width * height);
  for (const block of blocks) {
    // A chunk that would not shrink is stored as it is.
    const planes = (block.packed.length < rawBytes(block) ? unpack : splitChannels)(block.packed, block);
    for (const [c, source] of sources.entries()) {
      const read =
        source === undefined ? (): number => Number(c === 3) : sampleReader(planes[source], channels[source]);
      for (let y = 0; y < block.height; y++) {
        const out = 4 * ((block.top + y) * width + block.left) + c;
        for (let x = 0; x < block.width; x++) rgba[out + 4 * x] = read(y * block.width + x);
      }
    }
  }
  let raster: FloatRaster = { width, height, rgba };
  const unread = names.filter((_, c) => !sources.includes(c));
  if (unread.length > 0) raster = withNote(raster, `These channels are not read: ${listed(unread)}.`);
  if (attributes.get('displayWindow')?.value.join() !== attributes.get('dataWindow')?.value.join())
    raster = withNote(
      raster,
      `The picture is the file's data window of ${width}×${height} px, not its display window.`,
    );
  return reading === 'data'
    ? settleFloats(raster, reading)
    : fromLinearLight(unpremultiply(raster), primariesOf(header));
}
