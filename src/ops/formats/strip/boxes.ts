// The boxes of an ISO base media file, such as an AVIF.
import { bigEndian, concat, latin1, textAt, totalLength } from '../bytes.ts';
import { cutOff } from '../refusals.ts';

export interface Box {
  type: string;
  content: Uint8Array;
}

/** Gives a function that reads the next big-endian number of so many bytes. */
export function fieldReader(bytes: Uint8Array, start = 0): (length: number) => number {
  let at = start;
  return (length) => {
    if (at + length > bytes.length) throw cutOff('AVIF');
    let value = 0;
    for (let i = 0; i < length; i++) value = 256 * value + bytes[at++];
    return value;
  };
}

/** At the `top` level, what is not a box is taken as trailing bytes. */
export function boxesOf(bytes: Uint8Array, top = false): Box[] {
  const boxes: Box[] = [];
  for (let at = 0; at + 8 <= bytes.length;) {
    const short = fieldReader(bytes, at)(4);
    const header = short === 1 ? 16 : 8;
    const length = short === 1 ? fieldReader(bytes, at + 8)(8) : short || bytes.length - at;
    if (length < header || at + length > bytes.length) {
      if (top) break;
      throw cutOff('AVIF');
    }
    boxes.push({ type: textAt(bytes, at + 4, 4), content: bytes.subarray(at + header, at + length) });
    at += length;
  }
  return boxes;
}

export function box(type: string, content: Uint8Array[]): Uint8Array {
  return concat([bigEndian(8 + totalLength(content), 4), latin1(type), ...content]);
}
