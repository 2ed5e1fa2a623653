import type { Size } from '../../image/bitmap.ts';
import { viewOf } from '../bytes.ts';
import { ATTRIBUTES, HEADER_BYTES, tgaEnding } from './header.ts';

const TRUE_COLOUR = 2;

/** From RGB or RGBA bytes. It is uncompressed and stored from the bottom, the form that every reader takes. */
export function encodeTga(levels: Size & { channels: 3 | 4; data: Uint8ClampedArray }): Uint8Array {
  const { width, height, channels, data } = levels;
  const end = HEADER_BYTES + data.length;
  const ending = tgaEnding(end, channels === 4 ? ATTRIBUTES.alpha : ATTRIBUTES.none);
  const file = new Uint8Array(end + ending.length);
  file[2] = TRUE_COLOUR;
  viewOf(file).setUint16(12, width, true);
  viewOf(file).setUint16(14, height, true);
  file[16] = 8 * channels;
  file[17] = channels === 4 ? 8 : 0;
  for (let y = height - 1, out = HEADER_BYTES; y >= 0; y--) {
    for (let at = y * width * channels; at < (y + 1) * width * channels; at += channels) {
      for (let c = 0; c < channels; c++) file[out++] = data[at + (c < 3 ? 2 - c : c)];
    }
  }
  file.set(ending, end);
  return file;
}
