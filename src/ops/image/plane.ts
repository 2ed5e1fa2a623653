// Small one-channel pictures on plain arrays, for measuring.
import type { Point } from '../geometry/homography.ts';
import { computedArray, ONE_TASK } from '../kernels/on-arrays.ts';
import { kernels, split } from '../kernels/pool.ts';
import type { Bitmap, Size } from './bitmap.ts';

export interface Plane extends Size {
  data: Float32Array;
}

export function planeOf({ width, height }: Size, valueAt: (index: number) => number): Plane {
  const data = new Float32Array(width * height);
  for (let i = 0; i < data.length; i++) data[i] = valueAt(i);
  return { width, height, data };
}

/** A weighted sum of the colour channels. */
export function mixOf({ width, height, data: rgb }: Bitmap, [red, green, blue]: readonly number[]): Plane {
  const data = computedArray(width * height, (target, addressOf) =>
    kernels().run('mixChannels', ONE_TASK, addressOf(rgb), target, width * height, red, green, blue),
  );
  return { width, height, data };
}

export const LUMA = [0.299, 0.587, 0.114];

export function channelsOf(bitmap: Bitmap): Plane[] {
  return [0, 1, 2].map((channel) => mixOf(bitmap, [0, 0, 0].with(channel, 1)));
}

export function difference(a: Plane, b: Plane): Plane {
  const data = new Float32Array(a.data.length);
  for (let i = 0; i < data.length; i++) data[i] = a.data[i] - b.data[i];
  return { width: a.width, height: a.height, data };
}

export function product(a: Plane, b: Plane): Plane {
  const data = new Float32Array(a.data.length);
  for (let i = 0; i < data.length; i++) data[i] = a.data[i] * b.data[i];
  return { width: a.width, height: a.height, data };
}

export function meanOf({ data }: Pick<Plane, 'data'>): number {
  let sum = 0;
  for (let i = 0; i < data.length; i++) sum += data[i];
  return sum / data.length;
}

export function varianceOf(plane: Pick<Plane, 'data'>): number {
  const { data } = plane;
  const mean = meanOf(plane);
  let sum = 0;
  for (let i = 0; i < data.length; i++) sum += (data[i] - mean) * (data[i] - mean);
  return sum / data.length;
}

export function quantileOf(values: ArrayLike<number>, share: number): number {
  return Float32Array.from(values).sort()[Math.min(values.length - 1, Math.floor(share * values.length))];
}

/** Bilinear, with pixel centres at halves. Edges are repeated. */
export function sampleAt({ width, height, data }: Plane, x: number, y: number): number {
  const u = x < 0.5 ? 0 : x > width - 0.5 ? width - 1 : x - 0.5;
  const v = y < 0.5 ? 0 : y > height - 0.5 ? height - 1 : y - 0.5;
  const s = u - (u | 0);
  const t = v - (v | 0);
  const at = (v | 0) * width + (u | 0);
  const right = s > 0 ? 1 : 0;
  const upper = data[at] + s * (data[at + right] - data[at]);
  return t > 0 ? upper + t * (data[at + width] + s * (data[at + width + right] - data[at + width]) - upper) : upper;
}

/** The pixel (i, j) of the result is `sampleAt` the point `start` + i·a + j·b. */
export function sampledGrid(plane: Plane, { width, height }: Size, start: Point, a: Point, b: Point): Plane {
  const data = computedArray(width * height, (target, addressOf) => {
    const source = addressOf(plane.data);
    kernels().run(
      'sampleGrid',
      ONE_TASK,
      source,
      target,
      plane.width,
      plane.height,
      width,
      height,
      ...start,
      ...a,
      ...b,
    );
  });
  return { width, height, data };
}

export function stretched(plane: Plane, size: Size): Plane {
  const across = plane.width / size.width;
  const down = plane.height / size.height;
  return sampledGrid(plane, size, [across / 2, down / 2], [across, 0], [0, down]);
}

export function cropPlane(plane: Plane, { left, top, width, height }: Size & { left: number; top: number }): Plane {
  const data = new Float32Array(width * height);
  for (let y = 0, from = top * plane.width + left; y < height; y++, from += plane.width)
    data.set(plane.data.subarray(from, from + width), y * width);
  return { width, height, data };
}

/** Means of 2×2 pixels. An odd last row or column is dropped. */
export function halved({ width: across, height: down, data: from }: Plane): Plane {
  const width = across >> 1;
  const height = down >> 1;
  const data = new Float32Array(width * height);
  for (let y = 0, to = 0; y < height; y++)
    for (let x = 0, at = 2 * y * across; x < width; x++, at += 2)
      data[to++] = (from[at] + from[at + 1] + from[at + across] + from[at + across + 1]) / 4;
  return { width, height, data };
}

/** Means over the cells of a coarser grid. */
export function pooled({ width: across, height: down, data: from }: Plane, { width, height }: Size): Plane {
  const data = computedArray(width * height, (target, addressOf) =>
    kernels().run('poolPlane', ONE_TASK, addressOf(from), target, across, down, width, height),
  );
  return { width, height, data };
}

/** A Gaussian blur that weighs only pixels inside. */
export function blurred({ width, height, data }: Plane, sigma: number): Plane {
  const radius = Math.max(1, Math.ceil(2.5 * sigma));
  const weights = new Float32Array(2 * radius + 1);
  const scales = new Float32Array(width);
  for (let i = -radius; i <= radius; i++) weights[radius + i] = i === 0 ? 1 : Math.exp(-((i / sigma) ** 2) / 2);
  for (let x = 0; x < width; x++) {
    let inside = 0;
    for (let i = Math.max(-radius, -x); i <= radius && x + i < width; i++) inside += weights[radius + i];
    scales[x] = 1 / inside;
  }
  const { tasks, size } = split(height, 16384 / width);
  const work = { tasks, scratch: 4 * (width + 2 * radius + 8) };
  const smooth = computedArray(data.length, (target, addressOf) => {
    const source = addressOf(data);
    const kernel = addressOf(weights);
    const norms = addressOf(scales);
    kernels().run('filterPlane', work, source, target, kernel, norms, width, height, radius, size);
  });
  return { width, height, data: smooth };
}

/** The same for a wide blur, which is done on a reduced copy. */
export function lowPass(plane: Plane, sigma: number): Plane {
  let small = plane;
  let factor = 1;
  for (; sigma / factor >= 12 && Math.min(small.width, small.height) >= 16; factor *= 2) small = halved(small);
  return factor === 1 ? blurred(plane, sigma) : stretched(blurred(small, sigma / factor), plane);
}

/** Central differences along x and y; 0 on the outermost pixels. */
export function gradientsOf({ width, height, data }: Plane): [Plane, Plane] {
  const across = new Float32Array(data.length);
  const down = new Float32Array(data.length);
  for (let y = 1; y < height - 1; y++) {
    for (let at = y * width + 1, end = at + width - 2; at < end; at++) {
      across[at] = (data[at + 1] - data[at - 1]) / 2;
      down[at] = (data[at + width] - data[at - width]) / 2;
    }
  }
  return [
    { width, height, data: across },
    { width, height, data: down },
  ];
}

/** The length of the gradient of a plane, or over a bitmap's channels. The outermost pixels repeat their neighbours. */
export function gradientMagnitude({ width, height, data }: Plane | Bitmap): Plane {
  const count = width * height;
  if (width < 3 || height < 3) return { width, height, data: new Float32Array(count) };
  const magnitude = computedArray(count, (target, addressOf) =>
    kernels().run('gradientMagnitude', ONE_TASK, addressOf(data), target, width, height, data.length / count),
  );
  return { width, height, data: magnitude };
}
