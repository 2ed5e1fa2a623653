import { Backoff, isRetryable, type Retry, retryAfter, TransferError } from './retry.ts';

const STALL_MS = 30_000;
/** A connection that brought this much was worth making, so the count of failures starts again. */
const PROGRESS_BYTES = 2 ** 20;

export type Fetch = (url: string, init: RequestInit) => Promise<Response>;

/** The server's file is no longer the one that earlier bytes came from. */
export class FileChanged extends Error {}

/** A status that may pass. */
class Busy extends Error {
  constructor(
    message: string,
    readonly seconds: number | undefined,
  ) {
    super(message);
  }
}

export interface FileVersion {
  /** Differs between two contents, as far as the server's headers tell. */
  id: string;
  /** False if the server gives neither an ETag nor a date, so that the id is at most the size. */
  validated: boolean;
}

export interface Transport {
  signal: AbortSignal;
  /** By default the global one. */
  fetch?: Fetch;
  onRetry?: (retry: Retry) => void;
}

interface OpenStream {
  reader: ReadableStreamDefaultReader<Uint8Array>;
  stop: AbortController;
  /** The file position of `chunk`'s first byte. */
  position: number;
  chunk: Uint8Array;
  /** The server ignored Range and is sending the whole file, which later reads can go on using. */
  whole: boolean;
}

// Versions are compared here and not by If-Range, for which a browser would need the server's consent.
function versionOf({ headers, status }: Response): FileVersion {
  const validator = headers.get('ETag')?.replace(/^W\//, '') ?? headers.get('Last-Modified');
  const size = status === 206 ? headers.get('Content-Range')?.split('/')[1] : headers.get('Content-Length');
  return {
    id: headers.has('ETag') ? `${validator}` : `${validator ?? ''} ${size ?? ''}`,
    validated: validator !== null,
  };
}

function innermostMessage(error: unknown): string {
  if (!(error instanceof Error)) return '';
  return innermostMessage(error instanceof AggregateError ? error.errors[0] : error.cause) || error.message;
}

/**
 * Reads parts of one version of a remote file with single-range GETs. Read in rising order: that suits a server without
 * ranges too.
 */
export class RangeReader {
  /** Known from the first response on. */
  version: FileVersion = { id: '', validated: false };
  private answered = false;
  private stream: OpenStream | undefined;

  constructor(
    readonly url: string,
    private readonly transport: Transport,
  ) {}

  /** Bytes start..end, as they arrive. */
  async *chunks(start: number, end: number): AsyncGenerator<Uint8Array> {
    const { signal, onRetry } = this.transport;
    const backoff = new Backoff(signal, onRetry);
    let attemptStart = start;
    for (let at = start; at < end;) {
      let piece: Uint8Array;
      try {
        signal.throwIfAborted();
        if (!this.stream || this.stream.position > at) await this.open(at, end);
        piece = await this.take(at, end);
      } catch (error) {
        this.close();
        signal.throwIfAborted();
        if (error instanceof TransferError || error instanceof FileChanged) throw error;
        if (at - attemptStart >= PROGRESS_BYTES) backoff.reset();
        if (error instanceof Busy) await backoff.wait('status', error.message, error.seconds);
        else await backoff.wait(at > attemptStart ? 'break' : 'connection', this.describeBreak(error));
        attemptStart = at;
        continue;
      }
      at += piece.length;
      yield piece;
    }
    if (!this.stream?.whole) this.close();
  }

  async read(start: number, end: number): Promise<Uint8Array> {
    const bytes = new Uint8Array(end - start);
    let length = 0;
    for await (const chunk of this.chunks(start, end)) {
      bytes.set(chunk, length);
      length += chunk.length;
    }
    return bytes;
  }

  close(): void {
    this.stream?.stop.abort();
    this.stream = undefined;
  }

  private describeBreak(error: unknown): string {
    const cause = innermostMessage(error).replace(/\.$/, '');
    return `The connection to ${new URL(this.url).host} failed or broke off${cause && ` (${cause})`}.`;
  }

  private async withStallTimeout<T>(stop: AbortController, work: Promise<T>): Promise<T> {
    const timer = setTimeout(() => stop.abort(new Error(`nothing came for ${STALL_MS / 1000} s`)), STALL_MS);
    try {
      return await work;
    } finally {
      clearTimeout(timer);
    }
  }

  private async open(start: number, end: number): Promise<void> {
    this.close();
    const stop = new AbortController();
    const request = (this.transport.fetch ?? fetch)(this.url, {
      headers: { Range: `bytes=${start}-${end - 1}` },
      referrerPolicy: 'no-referrer',
      credentials: 'omit',
      cache: 'no-store',
      signal: AbortSignal.any([this.transport.signal, stop.signal]),
    });
    const response = await this.withStallTimeout(stop, request);
    if (!response.ok || !response.body) {
      stop.abort();
      const problem = `${new URL(this.url).host} answered ${response.status} ${response.statusText}`.trim() + '.';
      throw isRetryable(response.status) ? new Busy(problem, retryAfter(response.headers)) : new TransferError(problem);
    }
    const whole = response.status !== 206;
    // Across origins this header may be hidden; then the requested range is assumed.
    const stated = /^bytes (\d+)-/.exec(response.headers.get('Content-Range') ?? '')?.[1];
    const position = whole ? 0 : Number(stated ?? start);
    this.stream = { reader: response.body.getReader(), stop, position, chunk: new Uint8Array(), whole };
    const version = versionOf(response);
    if (this.answered && version.id !== this.version.id) throw new FileChanged();
    this.version = version;
    this.answered = true;
  }

  /** The next bytes of at..end, skipping whatever comes before them. */
  private async take(at: number, end: number): Promise<Uint8Array> {
    const { stream } = this;
    if (!stream || stream.position > at) throw new Error('the server sent another range');
    while (stream.position + stream.chunk.length <= at) {
      const { value } = await this.withStallTimeout(stream.stop, stream.reader.read());
      if (!value) throw new Error('the response ended early');
      stream.position += stream.chunk.length;
      stream.chunk = value;
    }
    return stream.chunk.subarray(at - stream.position, end - stream.position);
  }
}
