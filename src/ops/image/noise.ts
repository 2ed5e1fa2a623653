import type { Random } from '../random.ts';
import type { Bitmap } from './bitmap.ts';

/** Of Gaussian and fractal noise at full contrast: ±2.5 deviations fill 0..1. */
const DEVIATION = 0.2;

function smoothstep(t: number): number {
  return t * t * (3 - 2 * t);
}

/** Adds one octave of value noise whose lattice fits the picture a whole number of times, so that it tiles. */
function addOctave({ width, height, data }: Bitmap, cell: number, amplitude: number, random: Random): void {
  const across = Math.max(1, Math.round(width / cell));
  const down = Math.max(1, Math.round(height / cell));
  const lattice = Float32Array.from({ length: across * down * 3 }, () => random.gaussian() * amplitude);
  for (let y = 0, at = 0; y < height; y++) {
    const v = (y * down) / height;
    const top = Math.floor(v) * across;
    const bottom = ((Math.floor(v) + 1) % down) * across;
    const s = smoothstep(v % 1);
    for (let x = 0; x < width; x++) {
      const u = (x * across) / width;
      const left = Math.floor(u);
      const right = (left + 1) % across;
      const t = smoothstep(u - left);
      for (let c = 0; c < 3; c++) {
        const upper = (1 - t) * lattice[(top + left) * 3 + c] + t * lattice[(top + right) * 3 + c];
        const lower = (1 - t) * lattice[(bottom + left) * 3 + c] + t * lattice[(bottom + right) * 3 + c];
        data[at++] += (1 - s) * upper + s * lower;
      }
    }
  }
}

function fillFractal(bitmap: Bitmap, random: Random): void {
  const { data } = bitmap;
  for (let cell = 1; cell <= Math.max(1, bitmap.width / 2, bitmap.height / 2); cell *= 2)
    addOctave(bitmap, cell, Math.sqrt(cell), random);
  const mean = data.reduce((sum, value) => sum + value, 0) / data.length;
  const deviation = Math.sqrt(data.reduce((sum, value) => sum + (value - mean) ** 2, 0) / data.length) || 1;
  for (let i = 0; i < data.length; i++) data[i] = 0.5 + ((data[i] - mean) / deviation) * DEVIATION;
}

function applyContrast(bitmap: Bitmap, centre: number[], contrast: number): Bitmap {
  const { data } = bitmap;
  for (let i = 0; i < data.length; i++)
    data[i] = Math.min(1, Math.max(0, centre[i % 3] + (data[i] - centre[i % 3]) * contrast));
  return bitmap;
}

export function noise(
  kind: 'uniform' | 'gaussian' | 'fractal',
  width: number,
  height: number,
  contrast: number,
  random: Random,
): Bitmap {
  const bitmap = { width, height, data: new Float32Array(width * height * 3) };
  if (kind === 'fractal') fillFractal(bitmap, random);
  else bitmap.data = bitmap.data.map(() => (kind === 'uniform' ? random.next() : 0.5 + DEVIATION * random.gaussian()));
  return applyContrast(bitmap, [0.5, 0.5, 0.5], contrast);
}

/** The source's pixels in random order, each used as evenly as the sizes allow. Contrast is about their mean. */
export function shuffledPixels(
  source: Bitmap,
  width: number,
  height: number,
  contrast: number,
  random: Random,
): Bitmap {
  const picks = random.permutation(source.width * source.height);
  const data = new Float32Array(width * height * 3);
  const mean = [0, 0, 0];
  random.permutation(width * height).forEach((place, i) => {
    for (let c = 0; c < 3; c++) {
      data[place * 3 + c] = source.data[picks[i % picks.length] * 3 + c];
      mean[c] += data[place * 3 + c] / (width * height);
    }
  });
  return applyContrast({ width, height, data }, mean, contrast);
}
