import { sourceIndex } from '../tensor/taps.ts';
import type { Bitmap } from './bitmap.ts';

/**
 * Waves across the picture, down it, and per frame. No two rates are in a simple ratio, so the motion never repeats.
 */
const WAVES = [
  [2.1, 1.2, 0.043],
  [-1.4, 3.3, 0.067],
  [4.6, -2.2, 0.089],
  [-5.3, -3.1, 0.113],
];
const DEPTH = 0.009;

/** A still as seen through moving water. */
export function rippled({ width, height, data }: Bitmap, frame: number): Bitmap {
  const side = Math.max(width, height);
  const out = new Float32Array(data.length);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      let u = x;
      let v = y;
      let light = 1;
      for (const [across, down, rate] of WAVES) {
        const wave = Math.sin(2 * Math.PI * ((across * x + down * y) / side - rate * frame));
        u += (DEPTH * side * wave * across) / (Math.abs(across) + Math.abs(down));
        v += (DEPTH * side * wave * down) / (Math.abs(across) + Math.abs(down));
        light += 0.04 * wave;
      }
      const left = Math.floor(u);
      const top = Math.floor(v);
      for (let corner = 0; corner < 4; corner++) {
        const weight = light * (corner & 1 ? u - left : 1 - u + left) * (corner & 2 ? v - top : 1 - v + top);
        const from =
          3 *
          (sourceIndex(top + (corner >> 1), height, 'mirror') * width +
            sourceIndex(left + (corner & 1), width, 'mirror'));
        for (let c = 0; c < 3; c++) out[at + c] += weight * data[from + c];
      }
      at += 3;
    }
  }
  return { width, height, data: out };
}
