import type { Point } from '../geometry/homography.ts';
import { type Plane, sampleAt } from '../image/plane.ts';
import { Arena } from '../kernels/arena.ts';
import { fftColumns, fftRows, quickLength } from '../kernels/fft.ts';
import { computedArray, ONE_TASK } from '../kernels/on-arrays.ts';
import { kernels } from '../kernels/pool.ts';
import type { Structure } from './structure.ts';

/** Shifts go up to this share of each side, which leaves an overlap of 30%. */
const REACH = 0.45;
/** Edges count less than brightness: in grain they are mostly noise. */
const EDGE_WEIGHT = 0.6;

/** A picture's correlation with itself at each shift, normalized over the part that overlaps. */
export class Autocorrelation {
  readonly reachX: number;
  readonly reachY: number;
  /** The shift (0, 0) is its middle pixel. */
  readonly plane: Plane;

  constructor([brightness, edges]: Structure) {
    const { width, height } = brightness;
    this.reachX = Math.floor(REACH * width);
    this.reachY = Math.floor(REACH * height);
    const { reachX, reachY } = this;
    const [stride, rows] = [width + reachX, height + reachY].map(quickLength);
    const across = 2 * reachX + 1;
    const down = 2 * reachY + 1;
    const arena = new Arena();
    try {
      // As one complex picture, whose autocorrelation's real part is the sum of the two.
      const re = arena.floats(stride * rows);
      const im = arena.floats(stride * rows);
      for (let y = 0; y < height; y++) {
        re.set(brightness.data.subarray(y * width, (y + 1) * width), y * stride);
        im.set(edges.data.subarray(y * width, (y + 1) * width), y * stride);
      }
      const sums = arena.floats((width + 1) * (height + 1));
      const pool = kernels();
      const real = re.byteOffset;
      const imaginary = im.byteOffset;
      pool.run('weighAndSumSquares', ONE_TASK, real, imaginary, sums.byteOffset, width, height, stride, EDGE_WEIGHT);
      fftRows(real, imaginary, height, stride);
      fftColumns(real, imaginary, rows, stride, height);
      pool.run('powerSpectrum', ONE_TASK, real, imaginary, re.length);
      fftColumns(imaginary, real, rows, stride);
      fftRows(imaginary, real, reachY + 1, stride);
      const data = computedArray(across * down, (target) =>
        pool.run(
          'normalizeCorrelation',
          ONE_TASK,
          real,
          sums.byteOffset,
          target,
          width,
          height,
          stride,
          reachX,
          reachY,
        ),
      );
      this.plane = { width: across, height: down, data };
    } finally {
      arena.dispose();
    }
  }

  covers([x, y]: Point): boolean {
    return Math.abs(x) <= this.reachX && Math.abs(y) <= this.reachY;
  }

  at(x: number, y: number): number {
    return sampleAt(this.plane, x + this.reachX + 0.5, y + this.reachY + 0.5);
  }

  /** The least value on the way from no shift to this one. */
  dipBefore([x, y]: Point): number {
    let least = Infinity;
    for (let step = 1; step < 12; step++) least = Math.min(least, this.at((x * step) / 12, (y * step) / 12));
    return least;
  }

  /** Local maxima above `least`, one of each opposite pair, placed between pixels by a parabola. */
  peaks(least: number): { shift: Point; value: number }[] {
    const { width, height, data } = this.plane;
    const found: { shift: Point; value: number }[] = [];
    for (let y = this.reachY; y < height - 1; y++) {
      for (let x = y === this.reachY ? this.reachX + 1 : 1, at = y * width + x; x < width - 1; x++, at++) {
        const value = data[at];
        if (value < least || value <= data[at - 1] || value < data[at + 1]) continue;
        if (value <= Math.max(data[at - width - 1], data[at - width], data[at - width + 1])) continue;
        if (value < Math.max(data[at + width - 1], data[at + width], data[at + width + 1])) continue;
        const shift: Point = [
          x - this.reachX + vertexOf(data[at - 1], value, data[at + 1]),
          y - this.reachY + vertexOf(data[at - width], value, data[at + width]),
        ];
        found.push({ shift, value });
      }
    }
    return found;
  }
}

/** Where the parabola through three evenly spaced values peaks, from the middle one. */
export function vertexOf(before: number, middle: number, after: number): number {
  const curvature = 2 * middle - before - after;
  return curvature > 0 ? Math.max(-0.5, Math.min(0.5, (after - before) / (2 * curvature))) : 0;
}
