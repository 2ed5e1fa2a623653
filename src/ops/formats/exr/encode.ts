// Writes OpenEXR in 32-bit floats with ZIP compression, which loses nothing.
import { zlibSync } from 'fflate';
import type { Size } from '../../image/bitmap.ts';
import { concat, latin1, littleEndian, totalLength } from '../bytes.ts';
import { srgbToLinear } from '../floats.ts';
import { COMPRESSIONS, PIXEL_TYPES } from './header.ts';

const CHUNK_ROWS = 16;

export interface ExrPicture extends Size {
  channels: 3 | 4;
  /** RGB or RGBA, not premultiplied. */
  data: Float32Array;
  /** Colour is stored as the format defines it: in linear light, times its alpha. Data is stored as it is. */
  content: 'srgb' | 'linear' | 'data';
}

function integers(...values: number[]): Uint8Array {
  return concat(values.map((value) => littleEndian(value, 4)));
}

function floats(...values: number[]): Uint8Array {
  return new Uint8Array(Float32Array.from(values).buffer);
}

function attribute(name: string, type: string, ...value: Uint8Array[]): Uint8Array {
  return concat([latin1(`${name}\0${type}\0`), integers(totalLength(value)), ...value]);
}

function header({ width, height, channels }: ExrPicture): Uint8Array {
  const list = [...'ABGR'.slice(-channels)].flatMap((name) => [
    latin1(`${name}\0`),
    integers(PIXEL_TYPES.indexOf('float'), 0, 1, 1),
  ]);
  const window = integers(0, 0, width - 1, height - 1);
  return concat([
    latin1('v/1\x01\x02\0\0\0'),
    attribute('channels', 'chlist', ...list, Uint8Array.of(0)),
    attribute('compression', 'compression', Uint8Array.of(COMPRESSIONS.indexOf('ZIP'))),
    attribute('dataWindow', 'box2i', window),
    attribute('displayWindow', 'box2i', window),
    attribute('lineOrder', 'lineOrder', Uint8Array.of(0)),
    attribute('pixelAspectRatio', 'float', floats(1)),
    attribute('screenWindowCenter', 'v2f', floats(0, 0)),
    attribute('screenWindowWidth', 'float', floats(1)),
    Uint8Array.of(0),
  ]);
}

function chunk({ width, height, channels, data, content }: ExrPicture, top: number): Uint8Array {
  const rows = Math.min(CHUNK_ROWS, height - top);
  const samples = new Float32Array(rows * width * channels);
  for (let y = top, out = 0; y < top + rows; y++) {
    // Channels are stored in the order of their names: A, B, G, R.
    for (let c = channels - 1; c >= 0; c--) {
      const isColour = c < 3 && content !== 'data';
      for (let at = y * width * channels; at < (y + 1) * width * channels; at += channels) {
        const value = isColour && content === 'srgb' ? srgbToLinear(data[at + c]) : data[at + c];
        samples[out++] = isColour && channels === 4 ? value * data[at + 3] : value;
      }
    }
  }
  const raw = new Uint8Array(samples.buffer);
  const differences = new Uint8Array(raw.length);
  for (let i = 0, before = 128; i < raw.length; i++) {
    const byte = raw[2 * i < raw.length ? 2 * i : 2 * i - raw.length + 1];
    differences[i] = byte - before + 128;
    before = byte;
  }
  const packed = zlibSync(differences, { level: 1 });
  const stored = packed.length < raw.length ? packed : raw;
  return concat([integers(top, stored.length), stored]);
}

/** `pause` is awaited between chunks. */
export async function encodeExr(picture: ExrPicture, pause?: () => Promise<void>): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  for (let top = 0; top < picture.height; top += CHUNK_ROWS) {
    chunks.push(chunk(picture, top));
    await pause?.();
  }
  const head = header(picture);
  let at = head.length + 8 * chunks.length;
  return concat([head, ...chunks.map(({ length }) => littleEndian((at += length) - length, 8)), ...chunks]);
}
