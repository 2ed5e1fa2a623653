// A source map is a picture: red and green are the x and y in 0..1 from which a pixel was copied, and blue is that
// copy's orientation / 8. The coordinates are normalised, so they apply to any map of the same surface at any
// resolution.
import type { Bitmap } from '../image/bitmap.ts';
import { tilesAlong, type Tiling } from '../values.ts';
import { type Copy, type Page, pageAt } from './work.ts';

/** `data` takes three floats for each pixel. */
export function writeSourceMap(data: Float32Array, { field, stride, pages }: Copy): void {
  for (let pixel = 0, end; pixel < field.length; pixel = end) {
    const index = field[pixel];
    const page = pages[pageAt(pages, index)];
    const x = (index - page.first) % stride;
    for (end = pixel + 1; x + end - pixel < page.width && field[end] === index + end - pixel;) end++;
    describeRun(data, pixel, end, page, x, (index - page.first - x) / stride);
  }
}

/** The pixels from `start` to `end` come from one row of a page, from (x, y) on. */
function describeRun(
  data: Float32Array,
  start: number,
  end: number,
  { width, height, orientation }: Page,
  x: number,
  y: number,
): void {
  const down = (y + 0.5) / height;
  for (let at = 3 * start; at < 3 * end; at += 3, x++) {
    const across = (x + 0.5) / width;
    const u = orientation & 4 ? down : across;
    const v = orientation & 4 ? across : down;
    data[at] = orientation & 1 ? 1 - u : u;
    data[at + 1] = orientation & 2 ? 1 - v : v;
    data[at + 2] = orientation / 8;
  }
}

/** 1 at each pixel whose source does not continue that of its left or upper neighbour. */
export function seamsOf({ picture: { width, height }, field, stride }: Copy, tile: Tiling): Float32Array {
  const wrapsX = tilesAlong(tile, 'x');
  const wrapsY = tilesAlong(tile, 'y');
  const seams = new Float32Array(field.length);
  for (let y = 0, pixel = 0; y < height; y++) {
    const above = y > 0 ? -width : (height - 1) * width;
    for (let x = 0; x < width; x++, pixel++) {
      const across = (x > 0 || wrapsX) && field[x > 0 ? pixel - 1 : pixel + width - 1] + 1 !== field[pixel];
      if (across || ((y > 0 || wrapsY) && field[pixel + above] + stride !== field[pixel])) seams[pixel] = 1;
    }
  }
  return seams;
}

/** In a normal map green points up (OpenGL) or down (DirectX). */
export type MapContent = 'colours' | 'normals-up' | 'normals-down';

export function turnNormal(data: Float32Array, at: number, orientation: number, up: boolean): void {
  const x = (data[at] - 0.5) * (orientation & 1 ? -1 : 1);
  const y = (data[at + 1] - 0.5) * (orientation & 2 ? -1 : 1);
  data[at] = 0.5 + (orientation & 4 ? (up ? -y : y) : x);
  data[at + 1] = 0.5 + (orientation & 4 ? (up ? -x : x) : y);
}

/** Samples `image` bilinearly at each pixel of a source map. */
export function remap(image: Bitmap, map: Bitmap, content: MapContent): Bitmap {
  const data = new Float32Array(map.data.length);
  // Rounded, so that a pixel's centre is hit exactly although the map holds only 24 bits.
  const place = (share: number, side: number): number =>
    Math.round(256 * Math.max(0, Math.min(side - 1, share * side - 0.5))) / 256;
  for (let at = 0; at < data.length; at += 3) {
    const x = place(map.data[at], image.width);
    const y = place(map.data[at + 1], image.height);
    const s = x % 1;
    const t = y % 1;
    const corner = (Math.floor(y) * image.width + Math.floor(x)) * 3;
    const right = s ? 3 : 0;
    const below = t ? image.width * 3 : 0;
    for (let c = 0, from = corner; c < 3; c++, from++) {
      const upper = (1 - s) * image.data[from] + s * image.data[from + right];
      data[at + c] = (1 - t) * upper + t * ((1 - s) * image.data[from + below] + s * image.data[from + below + right]);
    }
    if (content !== 'colours') turnNormal(data, at, Math.round(map.data[at + 2] * 8), content === 'normals-up');
  }
  return { ...map, data };
}
