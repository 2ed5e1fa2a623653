import { assertHolds, assertPixelCount, cutOff, damaged } from '../refusals.ts';

const ZERO = 48;
const HASH = 35;
const SPACE = 32;
const LINE_FEED = 10;
const RETURN = 13;

/** Reads numbers in text, between white space and comments. */
export class NumberReader {
  readonly bytes: Uint8Array;
  at = 2;
  /** Those passed so far, each without its line break. */
  readonly comments: [start: number, end: number][] = [];

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  skipComment(): void {
    const { bytes, at: start } = this;
    if (bytes[start] !== HASH) return;
    while (this.at < bytes.length && bytes[this.at] !== LINE_FEED && bytes[this.at] !== RETURN) this.at++;
    this.comments.push([start, this.at]);
  }

  next(digits = Infinity): number {
    const { bytes } = this;
    for (this.skipComment(); bytes[this.at] <= SPACE; this.skipComment()) this.at++;
    if (this.at >= bytes.length) throw cutOff('PNM');
    let value = 0;
    let count = 0;
    for (; count < digits && bytes[this.at] >= ZERO && bytes[this.at] < ZERO + 10; count++)
      value = 10 * value + bytes[this.at++] - ZERO;
    if (count === 0) throw damaged('PNM', `byte ${this.at} should start a number`);
    return value;
  }
}

export interface PnmHeader {
  width: number;
  height: number;
  channels: number;
  /** The value of white. */
  top: number;
  binary: boolean;
  bitmap: boolean;
  /** It has read the header. In a binary file it stands at the first sample. */
  reader: NumberReader;
  /** Of a binary file; the least of a file in text. */
  rowBytes: number;
}

export function readPnmHeader(bytes: Uint8Array): PnmHeader {
  const kind = bytes[1] - ZERO;
  const binary = kind > 3;
  const bitmap = kind % 3 === 1;
  const channels = kind % 3 === 0 ? 3 : 1;
  const reader = new NumberReader(bytes);
  const width = reader.next();
  const height = reader.next();
  const top = bitmap ? 1 : reader.next();
  assertPixelCount(width, height);
  if (top < 1 || top > 65535) throw damaged('PNM', `its largest value is given as ${top}`);
  const rowBytes = bitmap && binary ? Math.ceil(width / 8) : width * channels * (binary && top > 255 ? 2 : 1);
  if (binary) {
    reader.skipComment();
    if (bytes[reader.at] > SPACE) throw damaged('PNM', `byte ${reader.at} should be white space`);
    // One byte ends the header. Programs on Windows may write two, which the file's length then shows.
    const isCrLf = bytes[reader.at] === RETURN && bytes[reader.at + 1] === LINE_FEED;
    reader.at += isCrLf && reader.at + 2 + rowBytes * height <= bytes.length ? 2 : 1;
  }
  assertHolds('PNM', { width, height }, rowBytes * height, bytes.length - reader.at);
  return { width, height, channels, top, binary, bitmap, reader, rowBytes };
}
