import { concatOrSame, textAt } from '../bytes.ts';
import { cutOff, damaged } from '../refusals.ts';

const EXTENSION = 0x21;
const IMAGE = 0x2c;
const TRAILER = 0x3b;
const GRAPHIC_CONTROL = 0xf9;
const APPLICATION = 0xff;
/** The loop count, under either of its names, and the colour profile. */
const KEPT_APPLICATIONS = ['NETSCAPE2.0', 'ANIMEXTS1.0', 'ICCRGBG1012'];

function paletteBytes(flags: number): number {
  return flags & 0x80 ? 6 << (flags & 7) : 0;
}

export function stripGif(bytes: Uint8Array): Uint8Array {
  let at = 13 + paletteBytes(bytes[10]);
  const parts = [bytes.subarray(0, at)];
  while (at < bytes.length && bytes[at] !== TRAILER) {
    const start = at;
    const isImage = bytes[start] === IMAGE;
    if (!isImage && bytes[start] !== EXTENSION) {
      // Some writers put a zero between blocks.
      if (bytes[at++] === 0) continue;
      throw damaged('GIF', `byte ${start} starts no block`);
    }
    at += isImage ? 11 + paletteBytes(bytes[start + 9]) : 2;
    while (bytes[at] > 0) at += 1 + bytes[at];
    if (++at > bytes.length) throw cutOff('GIF');
    const label = bytes[start + 1];
    const isKept = label === APPLICATION && KEPT_APPLICATIONS.includes(textAt(bytes, start + 3, 11));
    if (isImage || isKept || label === GRAPHIC_CONTROL) parts.push(bytes.subarray(start, at));
  }
  parts.push(Uint8Array.of(TRAILER));
  return concatOrSame(parts, bytes);
}
