// PXR24: floats lose their lowest byte, and each row holds the differences between samples, byte by byte.
import { inflateExactly, type Unpacker } from './block.ts';

const STORED_BYTES = { uint: 4, half: 2, float: 3 };

export const unpackPxr24: Unpacker = (packed, { width, height, channels }) => {
  const pixelBytes = channels.reduce((sum, { type }) => sum + STORED_BYTES[type], 0);
  const bytes = inflateExactly(packed, width * height * pixelBytes);
  const planes = channels.map(({ size }) => new (size === 2 ? Uint16Array : Uint32Array)(width * height));
  for (let y = 0, at = 0; y < height; y++) {
    for (const [c, { type, size }] of channels.entries()) {
      const stored = STORED_BYTES[type];
      for (let x = 0, value = 0; x < width; x++) {
        for (let k = 0; k < stored; k++) value = (value + (bytes[at + k * width + x] << (8 * (size - 1 - k)))) | 0;
        planes[c][y * width + x] = value;
      }
      at += stored * width;
    }
  }
  return planes.map(({ buffer }) => new Uint8Array(buffer));
};
