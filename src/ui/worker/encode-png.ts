// Writes a PNG with `CompressionStream`, and lets the worker handle messages between its strips.
import { yieldToEvents } from '../../graph-runtime/evaluation/long-task.ts';
import { type Deflater, encodePngWith, type Samples } from '../../ops/formats/png/encode.ts';

const deflate: Deflater = async (strips) => {
  const pending = strips[Symbol.iterator]();
  const source = new ReadableStream<BufferSource>({
    async pull(controller): Promise<void> {
      const next = pending.next();
      if (next.done) return controller.close();
      controller.enqueue(next.value);
      await yieldToEvents();
    },
  });
  const pieces: Uint8Array[] = [];
  await source
    .pipeThrough(new CompressionStream('deflate'))
    .pipeTo(new WritableStream({ write: (piece): void => void pieces.push(piece) }));
  return pieces;
};

export function encodePng(samples: Samples): Promise<Uint8Array> {
  return encodePngWith(deflate, samples);
}
