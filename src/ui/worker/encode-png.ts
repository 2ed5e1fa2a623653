// Writes a PNG of 8 or 16 bits with `CompressionStream`, in strips, so that the worker can handle messages in between.
import { createCRC32 } from 'hash-wasm';
import { yieldToEvents } from '../../graph-runtime/evaluation/long-task.ts';
import type { Samples } from '../../ops/materials/export/packing.ts';

const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a);
const STRIP_BYTES = 1 << 20;
/** PNG filter type 3: each byte minus the mean of its left and upper neighbours. It suits photographs. */
const AVERAGE_FILTER = 3;
/** By the number of channels. */
const COLOUR_TYPES = { 1: 0, 3: 2, 4: 6 };

/** A row's bytes, with the high byte of a 16-bit sample first. */
function rowOf({ width, channels, data }: Samples, y: number): Uint8Array {
  const row = data.subarray(y * width * channels, (y + 1) * width * channels);
  if (!(row instanceof Uint16Array)) return new Uint8Array(row.buffer, row.byteOffset, row.length);
  const bytes = new Uint8Array(row.byteLength);
  for (let i = 0; i < row.length; i++) {
    bytes[2 * i] = row[i] >> 8;
    bytes[2 * i + 1] = row[i];
  }
  return bytes;
}

function filteredRows(levels: Samples, first: number, count: number): Uint8Array<ArrayBuffer> {
  const pixelBytes = levels.channels * levels.data.BYTES_PER_ELEMENT;
  const length = pixelBytes * levels.width;
  const strip = new Uint8Array(count * (length + 1));
  let above = first > 0 ? rowOf(levels, first - 1) : new Uint8Array(length);
  for (let y = first, at = 0; y < first + count; y++) {
    const row = rowOf(levels, y);
    strip[at++] = AVERAGE_FILTER;
    for (let i = 0; i < pixelBytes; i++) strip[at++] = row[i] - (above[i] >> 1);
    for (let i = pixelBytes; i < length; i++) strip[at++] = row[i] - ((row[i - pixelBytes] + above[i]) >> 1);
    above = row;
  }
  return strip;
}

async function compressedRows(levels: Samples): Promise<Uint8Array[]> {
  const rowsInStrip = Math.ceil(STRIP_BYTES / (levels.channels * levels.width));
  let next = 0;
  const strips = new ReadableStream<BufferSource>({
    async pull(controller): Promise<void> {
      const count = Math.min(rowsInStrip, levels.height - next);
      controller.enqueue(filteredRows(levels, next, count));
      next += count;
      if (next === levels.height) controller.close();
      else await yieldToEvents();
    },
  });
  const pieces: Uint8Array[] = [];
  await strips
    .pipeThrough(new CompressionStream('deflate'))
    .pipeTo(new WritableStream({ write: (piece): void => void pieces.push(piece) }));
  return pieces;
}

export async function encodePng(levels: Samples): Promise<Uint8Array> {
  const bits = 8 * levels.data.BYTES_PER_ELEMENT;
  const header = Uint8Array.of(0, 0, 0, 0, 0, 0, 0, 0, bits, COLOUR_TYPES[levels.channels], 0, 0, 0);
  new DataView(header.buffer).setUint32(0, levels.width);
  new DataView(header.buffer).setUint32(4, levels.height);
  const chunks = [
    { type: 'IHDR', content: header },
    ...(await compressedRows(levels)).map((content) => ({ type: 'IDAT', content })),
    { type: 'IEND', content: new Uint8Array() },
  ];
  const file = new Uint8Array(chunks.reduce((sum, { content }) => sum + 12 + content.length, SIGNATURE.length));
  const view = new DataView(file.buffer);
  const crc = await createCRC32();
  file.set(SIGNATURE);
  let at = SIGNATURE.length;
  for (const { type, content } of chunks) {
    const end = at + 8 + content.length;
    view.setUint32(at, content.length);
    file.set(new TextEncoder().encode(type), at + 4);
    file.set(content, at + 8);
    file.set(
      crc
        .init()
        .update(file.subarray(at + 4, end))
        .digest('binary'),
      end,
    );
    at = end + 4;
  }
  return file;
}
