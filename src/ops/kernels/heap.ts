import { formatBytes, InputError } from '../errors.ts';

const PAGE = 65536;
/** Blocks start on a cache line and are padded to one, so kernels may round their work up to whole vectors. */
const ALIGNMENT = 64;
const GROWTH = 256 * PAGE;
/** Kept free at the top, for kernels that read one vector past their data. */
const SLACK = ALIGNMENT;

interface Span {
  start: number;
  bytes: number;
}

function reserve(): { memory: WebAssembly.Memory; limit: number } {
  // Shared memory reserves its maximum at once, which a small device may refuse.
  for (let maximum = 65535; ; maximum >>= 1) {
    try {
      return { memory: new WebAssembly.Memory({ initial: 1, maximum, shared: true }), limit: maximum * PAGE };
    } catch (error) {
      if (maximum < 2048) throw error;
    }
  }
}

/** The kernels' memory: a best-fit allocator. Shared memory never moves, so views of it stay valid as it grows. */
export class Heap {
  readonly memory: WebAssembly.Memory;
  readonly limit: number;
  /** Bytes in live blocks. */
  used = 0;
  /** The most that `used` has been. Set it back to start a new measurement. */
  peak = 0;
  private buffer: ArrayBuffer;
  /** The memory gives a new buffer each time that it grows. */
  private readonly buffers = new WeakSet<ArrayBufferLike>();
  /** Address 0 is never handed out, so kernels can take it for "none". */
  private top = ALIGNMENT;
  private readonly sizes = new Map<number, number>();
  /** Sorted by address; no two touch. */
  private readonly holes: Span[] = [];

  constructor() {
    ({ memory: this.memory, limit: this.limit } = reserve());
    this.buffers.add((this.buffer = this.memory.buffer));
  }

  /** Bytes taken from the system so far. */
  get size(): number {
    return this.buffer.byteLength;
  }

  allocate(wanted: number): number {
    const bytes = Math.max(1, Math.ceil(wanted / ALIGNMENT)) * ALIGNMENT;
    const start = this.takeHole(bytes) ?? this.takeTop(bytes);
    this.sizes.set(start, bytes);
    this.used += bytes;
    this.peak = Math.max(this.peak, this.used);
    return start;
  }

  free(start: number): void {
    const bytes = this.sizes.get(start);
    if (bytes === undefined) throw new Error(`No block starts at ${start}.`);
    this.sizes.delete(start);
    this.used -= bytes;
    const hole = { start, bytes };
    let index = this.holes.findIndex((other) => other.start > start);
    if (index < 0) index = this.holes.length;
    if (this.holes.at(index)?.start === start + bytes) hole.bytes += this.holes.splice(index, 1)[0].bytes;
    if (index > 0 && this.holes[index - 1].start + this.holes[index - 1].bytes === start) {
      const [before] = this.holes.splice(--index, 1);
      hole.start = before.start;
      hole.bytes += before.bytes;
    }
    if (hole.start + hole.bytes === this.top) this.top = hole.start;
    else this.holes.splice(index, 0, hole);
  }

  /** Calls `work` with an allocator whose blocks are freed when it returns. */
  withBlocks<T>(work: (borrow: (bytes: number) => number) => T): T {
    const blocks: number[] = [];
    try {
      return work((bytes) => {
        blocks.push(this.allocate(bytes));
        return blocks[blocks.length - 1];
      });
    } finally {
      for (const block of blocks) this.free(block);
    }
  }

  /** Whether an array is a view of this memory. */
  holds({ buffer }: ArrayBufferView): boolean {
    return this.buffers.has(buffer);
  }

  floats(start: number, count: number): Float32Array {
    return new Float32Array(this.buffer, start, count);
  }

  doubles(start: number, count: number): Float64Array {
    return new Float64Array(this.buffer, start, count);
  }

  integers(start: number, count: number): Int32Array {
    return new Int32Array(this.buffer, start, count);
  }

  private takeHole(bytes: number): number | undefined {
    let best: Span | undefined;
    for (const hole of this.holes) if (hole.bytes >= bytes && (!best || hole.bytes < best.bytes)) best = hole;
    if (!best) return undefined;
    best.start += bytes;
    best.bytes -= bytes;
    if (best.bytes === 0) this.holes.splice(this.holes.indexOf(best), 1);
    return best.start - bytes;
  }

  private takeTop(bytes: number): number {
    const needed = this.top + bytes + SLACK;
    if (needed > this.size) {
      const target = Math.max(needed, Math.min(this.limit, this.size + GROWTH));
      try {
        this.memory.grow(Math.ceil((target - this.size) / PAGE));
      } catch {
        throw new InputError(
          `Out of memory: this needs ${formatBytes(bytes)} more, with ${formatBytes(this.used)} of ${formatBytes(this.limit)} in use. Use a smaller size.`,
        );
      }
      this.buffers.add((this.buffer = this.memory.buffer));
    }
    this.top += bytes;
    return this.top - bytes;
  }
}
