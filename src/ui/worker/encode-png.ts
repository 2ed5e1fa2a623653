// Writes a PNG with `CompressionStream`, and lets the worker handle messages between its strips.
import { yieldToEvents } from '../../graph-runtime/evaluation/long-task.ts';
import type { Levels } from '../../nodes/wire-types/image/formats.ts';
import { type Deflater, encodePngWith, type PngRows } from '../../ops/formats/png/encode.ts';

const deflate: Deflater = async (strips, write) => {
  const pending = strips[Symbol.iterator]();
  const source = new ReadableStream<BufferSource>({
    async pull(controller): Promise<void> {
      const next = pending.next();
      if (next.done) return controller.close();
      controller.enqueue(next.value);
      await yieldToEvents();
    },
  });
  await source.pipeThrough(new CompressionStream('deflate')).pipeTo(new WritableStream({ write }));
};

/** A message to the page would carry the whole buffer behind a view, so the file is copied out of it. */
export async function encodePngRows(picture: PngRows): Promise<Uint8Array> {
  return (await encodePngWith(deflate, picture)).slice();
}

export function encodePng({ data, ...layout }: Levels): Promise<Uint8Array> {
  const length = layout.width * layout.channels;
  return encodePngRows({ ...layout, bits: 8, rowAt: (y) => data.subarray(y * length, (y + 1) * length) });
}
