import { InputError } from '../errors.ts';

const ATTEMPTS = 3;
const STALL_MS = 30_000;

interface OpenStream {
  reader: ReadableStreamDefaultReader<Uint8Array>;
  stop: AbortController;
  /** The file position of `chunk`'s first byte. */
  position: number;
  chunk: Uint8Array;
  /** The server ignored Range and is sending the whole file, which later reads can go on using. */
  whole: boolean;
}

/**
 * Reads parts of a remote file with single-range GETs. Read in rising order: that suits a server without ranges too.
 */
export class RangeReader {
  private stream: OpenStream | undefined;

  constructor(
    private readonly url: string,
    private readonly signal: AbortSignal,
    /** Called with the number of wanted bytes that just arrived. */
    private readonly onBytes: (count: number) => void,
  ) {}

  async read(start: number, end: number): Promise<Uint8Array> {
    const bytes = new Uint8Array(end - start);
    let at = start;
    for (let failures = 0; at < end;) {
      try {
        if (!this.stream || this.stream.position > at) await this.open(at, end);
        const piece = await this.take(at, end);
        bytes.set(piece, at - start);
        at += piece.length;
        this.onBytes(piece.length);
      } catch (error) {
        this.close();
        this.signal.throwIfAborted();
        if (error instanceof InputError) throw error;
        if (++failures < ATTEMPTS) continue;
        throw new InputError(
          `The connection to ${new URL(this.url).host} failed or broke off. Try again, or choose a file.`,
          { cause: error },
        );
      }
    }
    if (!this.stream?.whole) this.close();
    return bytes;
  }

  close(): void {
    this.stream?.stop.abort();
    this.stream = undefined;
  }

  private async withStallTimeout<T>(stop: AbortController, work: Promise<T>): Promise<T> {
    const timer = setTimeout(() => stop.abort(), STALL_MS);
    try {
      return await work;
    } finally {
      clearTimeout(timer);
    }
  }

  private async open(start: number, end: number): Promise<void> {
    this.close();
    const stop = new AbortController();
    const request = fetch(this.url, {
      headers: { Range: `bytes=${start}-${end - 1}` },
      referrerPolicy: 'no-referrer',
      credentials: 'omit',
      cache: 'no-store',
      signal: AbortSignal.any([this.signal, stop.signal]),
    });
    const response = await this.withStallTimeout(stop, request);
    if (!response.ok || !response.body) {
      stop.abort();
      throw new InputError(`${new URL(this.url).host} answered ${response.status} ${response.statusText}`.trim() + '.');
    }
    const whole = response.status !== 206;
    // Across origins this header may be hidden; then the requested range is assumed.
    const stated = /^bytes (\d+)-/.exec(response.headers.get('Content-Range') ?? '')?.[1];
    const position = whole ? 0 : Number(stated ?? start);
    this.stream = { reader: response.body.getReader(), stop, position, chunk: new Uint8Array(), whole };
  }

  /** The next bytes of at..end, skipping whatever comes before them. */
  private async take(at: number, end: number): Promise<Uint8Array> {
    const { stream } = this;
    if (!stream || stream.position > at) throw new Error('The server sent another range.');
    while (stream.position + stream.chunk.length <= at) {
      const { value } = await this.withStallTimeout(stream.stop, stream.reader.read());
      if (!value) throw new Error('The response ended early.');
      stream.position += stream.chunk.length;
      stream.chunk = value;
    }
    return stream.chunk.subarray(at - stream.position, end - stream.position);
  }
}
