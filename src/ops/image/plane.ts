// Small one-channel pictures on plain arrays, for measuring.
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
  const data = new Float32Array(width * height);
  for (let i = 0; i < data.length; i++) data[i] = red * rgb[3 * i] + green * rgb[3 * i + 1] + blue * rgb[3 * i + 2];
  return { width, height, data };
}

export const LUMA = [0.299, 0.587, 0.114];

export function channelsOf(bitmap: Bitmap): Plane[] {
  return [0, 1, 2].map((channel) => mixOf(bitmap, [0, 0, 0].with(channel, 1)));
}

export function difference(a: Plane, b: Plane): Plane {
  const data = new Float32Array(a.data.length);
  for (let i = 0; i < data.length; i++) data[i] = a.data[i] - b.data[i];
  return { ...a, data };
}

export function product(a: Plane, b: Plane): Plane {
  const data = new Float32Array(a.data.length);
  for (let i = 0; i < data.length; i++) data[i] = a.data[i] * b.data[i];
  return { ...a, data };
}

export function meanOf({ data }: Pick<Plane, 'data'>): number {
  let sum = 0;
  for (let i = 0; i < data.length; i++) sum += data[i];
  return sum / data.length;
}

export function varianceOf(plane: Pick<Plane, 'data'>): number {
  const [{ data }, mean] = [plane, meanOf(plane)];
  let sum = 0;
  for (let i = 0; i < data.length; i++) sum += (data[i] - mean) ** 2;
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

export function stretched(plane: Plane, { width, height }: Size): Plane {
  const data = new Float32Array(width * height);
  const [across, down] = [plane.width / width, plane.height / height];
  for (let y = 0, at = 0; y < height; y++)
    for (let x = 0; x < width; x++) data[at++] = sampleAt(plane, (x + 0.5) * across, (y + 0.5) * down);
  return { width, height, data };
}

export function cropPlane(plane: Plane, { left, top, width, height }: Size & { left: number; top: number }): Plane {
  const data = new Float32Array(width * height);
  for (let y = 0, from = top * plane.width + left; y < height; y++, from += plane.width)
    data.set(plane.data.subarray(from, from + width), y * width);
  return { width, height, data };
}

/** Means of 2×2 pixels. An odd last row or column is dropped. */
export function halved({ width: across, height: down, data: from }: Plane): Plane {
  const [width, height] = [across >> 1, down >> 1];
  const data = new Float32Array(width * height);
  for (let y = 0, to = 0; y < height; y++)
    for (let x = 0, at = 2 * y * across; x < width; x++, at += 2)
      data[to++] = (from[at] + from[at + 1] + from[at + across] + from[at + across + 1]) / 4;
  return { width, height, data };
}

/** Means over the cells of a coarser grid. */
export function pooled({ width: across, height: down, data: from }: Plane, { width, height }: Size): Plane {
  const [data, counts] = [new Float32Array(width * height), new Float32Array(width * height)];
  for (let y = 0, at = 0; y < down; y++) {
    const row = Math.floor(((y + 0.5) * height) / down) * width;
    for (let x = 0; x < across; x++) {
      const cell = row + ((((x + 0.5) * width) / across) | 0);
      data[cell] += from[at++];
      counts[cell]++;
    }
  }
  for (let i = 0; i < data.length; i++) data[i] /= counts[i];
  return { width, height, data };
}

/** A Gaussian blur that weighs only pixels inside. */
export function blurred({ width, height, data }: Plane, sigma: number): Plane {
  const radius = Math.max(1, Math.ceil(2.5 * sigma));
  const pool = kernels();
  return pool.heap.withBlocks((borrow) => {
    const [source, target, weights, scales] = [data.length, data.length, 2 * radius + 1, width].map((count) =>
      pool.heap.floats(borrow(4 * count), count),
    );
    source.set(data);
    for (let i = -radius; i <= radius; i++) weights[radius + i] = i === 0 ? 1 : Math.exp(-((i / sigma) ** 2) / 2);
    for (let x = 0; x < width; x++) {
      let inside = 0;
      for (let i = Math.max(-radius, -x); i <= radius && x + i < width; i++) inside += weights[radius + i];
      scales[x] = 1 / inside;
    }
    const { tasks, size } = split(height, 16384 / width);
    const [from, to, bell, norms] = [source, target, weights, scales].map(({ byteOffset }) => byteOffset);
    pool.run(
      'filterPlane',
      { tasks, scratch: 4 * (width + 2 * radius + 8) },
      from,
      to,
      bell,
      norms,
      width,
      height,
      radius,
      size,
    );
    return { width, height, data: target.slice() };
  });
}

/** The same for a wide blur, which is done on a reduced copy. */
export function lowPass(plane: Plane, sigma: number): Plane {
  let [small, factor] = [plane, 1];
  for (; sigma / factor >= 12 && Math.min(small.width, small.height) >= 16; factor *= 2) small = halved(small);
  return factor === 1 ? blurred(plane, sigma) : stretched(blurred(small, sigma / factor), plane);
}

/** Central differences along x and y; 0 on the outermost pixels. */
export function gradientsOf({ width, height, data }: Plane): [Plane, Plane] {
  const [across, down] = [new Float32Array(data.length), new Float32Array(data.length)];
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

/** The length of the gradient, over all planes. The outermost pixels repeat their neighbours. */
export function gradientMagnitude(planes: Plane[]): Plane {
  const [{ width, height }] = planes;
  const magnitude = new Float32Array(width * height);
  if (width < 3 || height < 3) return { width, height, data: magnitude };
  for (const { data } of planes) {
    for (let y = 0, to = 0; y < height; y++) {
      const row = Math.max(1, Math.min(height - 2, y)) * width;
      for (let x = 0; x < width; x++) {
        const at = row + (x < 1 ? 1 : x > width - 2 ? width - 2 : x);
        magnitude[to++] += (data[at + 1] - data[at - 1]) ** 2 + (data[at + width] - data[at - width]) ** 2;
      }
    }
  }
  for (let i = 0; i < magnitude.length; i++) magnitude[i] = Math.sqrt(magnitude[i]) / 2;
  return { width, height, data: magnitude };
}
