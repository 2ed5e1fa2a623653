import { inflate } from '../inflate.ts';
import { damaged, DEFLATE_RATIO, unsupported } from '../refusals.ts';

const CLEAR = 256;
const END = 257;
const TABLE_SIZE = 4096;

/** An entry of the table is a stretch of the output so far. */
function unpackLzw(packed: Uint8Array, limit: number): Uint8Array {
  if (packed[0] === 0 && packed[1] & 1) throw unsupported('TIFF', 'old-style LZW compression');
  const out = new Uint8Array(limit);
  const entries = Math.min(TABLE_SIZE, END + 2 + packed.length);
  const starts = new Uint32Array(entries);
  const lengths = new Uint16Array(entries);
  let free = END + 1;
  let length = 0;
  for (let at = 0, held = 0, heldBits = 0; length < limit;) {
    // `free` is one ahead of the last complete entry, and TIFF widens its codes one entry early.
    const bits = Math.min(12, 32 - Math.clz32(free));
    for (; heldBits < bits && at < packed.length; heldBits += 8) held = (held << 8) | packed[at++];
    if (heldBits < bits) break;
    heldBits -= bits;
    const code = (held >> heldBits) & ((1 << bits) - 1);
    if (code === END) break;
    if (code === CLEAR) {
      free = END + 1;
      continue;
    }
    if (code >= free) throw damaged('TIFF', 'its LZW data holds an unknown code');
    const start = length;
    if (code < CLEAR) out[length++] = code;
    else {
      const end = Math.min(limit, length + lengths[code]);
      for (let from = starts[code]; length < end;) out[length++] = out[from++];
    }
    if (free < entries) {
      starts[free] = start;
      lengths[free++] = length - start + 1;
    }
  }
  return out.subarray(0, length);
}

function unpackBits(packed: Uint8Array, limit: number): Uint8Array {
  const out = new Uint8Array(limit);
  let length = 0;
  for (let at = 0; at + 1 < packed.length && length < limit;) {
    const code = packed[at++];
    if (code < 128) for (let i = 0; i <= code && at < packed.length; i++) out[length++] = packed[at++];
    else if (code > 128) out.fill(packed[at++], length, (length += 257 - code));
  }
  return out.subarray(0, length);
}

export interface Codec {
  /** Gives at most `limit` bytes. */
  unpack: (packed: Uint8Array, limit: number) => Uint8Array;
  /** The most bytes that one byte can unpack to. */
  ratio: number;
}

/** By the value of the Compression tag. */
export const CODECS: Record<number, Codec | undefined> = {
  1: { unpack: (packed, limit) => packed.subarray(0, limit), ratio: 1 },
  5: { unpack: unpackLzw, ratio: TABLE_SIZE / 1.5 },
  8: { unpack: inflate, ratio: DEFLATE_RATIO },
  32773: { unpack: unpackBits, ratio: 64 },
  32946: { unpack: inflate, ratio: DEFLATE_RATIO },
};
