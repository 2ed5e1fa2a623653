// The Huffman code of 16-bit values that PIZ and DWA use.
import { viewOf } from '../bytes.ts';
import { damaged } from '../refusals.ts';
import { wrongLength } from './block.ts';

const HEADER_BYTES = 20;
const MAX_LENGTH = 58;
/** In the table of code lengths, values from here on stand for runs of unused symbols. */
const SHORT_RUN = 59;
const LONG_RUN = 63;
/** Codes up to this length are found by one look-up. */
const FAST_BITS = 12;

export function unpackHuffman(packed: Uint8Array, count: number): Uint16Array {
  const view = viewOf(packed);
  const lowest = view.getUint32(0, true);
  // The highest symbol means that the value before is repeated.
  const repeat = view.getUint32(4, true);
  if (lowest > repeat || repeat > 65536) throw damaged('EXR', 'a Huffman table is out of range');
  let position = 8 * HEADER_BYTES;
  const peek = (bits: number): number => {
    const at = position >>> 3;
    const window = (packed[at] << 16) | (packed[at + 1] << 8) | packed[at + 2];
    return (window >> (24 - bits - (position & 7))) & ((1 << bits) - 1);
  };
  const take = (bits: number): number => {
    const value = peek(bits);
    position += bits;
    return value;
  };

  const symbols = Array.from({ length: MAX_LENGTH + 1 }, (): number[] => []);
  for (let symbol = lowest; symbol <= repeat;) {
    const length = take(6);
    if (length >= SHORT_RUN) symbol += length === LONG_RUN ? take(8) + 6 : length - SHORT_RUN + 2;
    else if (length > 0) symbols[length].push(symbol++);
    else symbol++;
  }
  // The longest codes have the lowest values.
  const firstCodes = new Float64Array(MAX_LENGTH + 1);
  for (let length = MAX_LENGTH; length > 1; length--)
    firstCodes[length - 1] = (firstCodes[length] + symbols[length].length) >> 1;
  const fast = new Uint32Array(1 << FAST_BITS);
  for (let length = 1; length <= FAST_BITS; length++) {
    for (const [i, symbol] of symbols[length].entries()) {
      const code = firstCodes[length] + i;
      fast.fill(64 * symbol + length, code << (FAST_BITS - length), (code + 1) << (FAST_BITS - length));
    }
  }
  const nextSymbol = (): number => {
    const entry = fast[peek(FAST_BITS)];
    if (entry > 0) {
      position += entry & 63;
      return entry >> 6;
    }
    for (let length = FAST_BITS + 1, code = take(FAST_BITS); length <= MAX_LENGTH; length++) {
      code = 2 * code + take(1);
      const index = code - firstCodes[length];
      if (index >= 0 && index < symbols[length].length) return symbols[length][index];
    }
    throw damaged('EXR', 'a Huffman code is unknown');
  };

  position = 8 * Math.ceil(position / 8);
  const end = position + view.getUint32(12, true);
  if (end > 8 * packed.length) throw wrongLength();
  const values = new Uint16Array(count);
  let out = 0;
  while (position < end && out < count) {
    const symbol = nextSymbol();
    if (symbol !== repeat) values[out++] = symbol;
    else values.fill(values[out - 1], out, (out += take(8)));
  }
  if (out !== count || position !== end) throw wrongLength();
  return values;
}
