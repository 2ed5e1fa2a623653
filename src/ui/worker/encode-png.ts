// Writes an 8-bit PNG with `CompressionStream`, in strips, so that the worker can handle messages in between.
import { createCRC32 } from 'hash-wasm';
import { yieldToEvents } from '../../graph-runtime/evaluation/long-task.ts';
import type { Levels } from '../../nodes/wire-types/image/formats.ts';

const SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a);
const STRIP_BYTES = 1 << 20;
/** PNG filter type 3: each byte minus the mean of its left and upper neighbours. It suits photographs. */
const AVERAGE_FILTER = 3;

function filteredRows({ width, channels, data }: Levels, first: number, count: number): Uint8Array<ArrayBuffer> {
  const length = channels * width;
  const strip = new Uint8Array(count * (length + 1));
  for (let y = first, at = 0; y < first + count; y++) {
    const row = data.subarray(y * length, (y + 1) * length);
    const above = y > 0 ? data.subarray((y - 1) * length, y * length) : new Uint8ClampedArray(length);
    strip[at++] = AVERAGE_FILTER;
    for (let i = 0; i < channels; i++) strip[at++] = row[i] - (above[i] >> 1);
    for (let i = channels; i < length; i++) strip[at++] = row[i] - ((row[i - channels] + above[i]) >> 1);
  }
  return strip;
}

async function compressedRows(levels: Levels): Promise<Uint8Array[]> {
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

export async function encodePng(levels: Levels): Promise<Uint8Array> {
  const colourType = levels.channels === 4 ? 6 : 2;
  const header = Uint8Array.of(0, 0, 0, 0, 0, 0, 0, 0, 8, colourType, 0, 0, 0);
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
