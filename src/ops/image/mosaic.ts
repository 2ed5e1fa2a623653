import type { Bitmap } from './bitmap.ts';

const BACKGROUND = 0.2;

/** Pictures of one size in reading order, with a gap between them. */
export function mosaic(pictures: Bitmap[], columns = Math.ceil(Math.sqrt(pictures.length)), gap = 2): Bitmap {
  const [cell] = pictures;
  const across = cell.width + gap;
  const down = cell.height + gap;
  const width = columns * across - gap;
  const height = Math.ceil(pictures.length / columns) * down - gap;
  const data = new Float32Array(width * height * 3).fill(BACKGROUND);
  pictures.forEach((picture, i) => {
    const corner = Math.floor(i / columns) * down * width + (i % columns) * across;
    for (let y = 0; y < cell.height; y++)
      data.set(picture.data.subarray(y * cell.width * 3, (y + 1) * cell.width * 3), (corner + y * width) * 3);
  });
  return { width, height, data };
}
