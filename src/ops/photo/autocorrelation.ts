import type { Point } from '../geometry/homography.ts';
import { type Plane, sampleAt } from '../image/plane.ts';
import { Arena } from '../kernels/arena.ts';
import { fftColumns, fftRows, quickLength } from '../kernels/fft.ts';
import { SummedArea } from '../patches/summed-area.ts';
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
    const [reachX, reachY] = ([this.reachX, this.reachY] = [width, height].map((side) => Math.floor(REACH * side)));
    const [stride, rows] = [width + reachX, height + reachY].map(quickLength);
    const [across, down] = [2 * reachX + 1, 2 * reachY + 1];
    const data = new Float32Array(across * down);
    this.plane = { width: across, height: down, data };
    const arena = new Arena();
    try {
      // As one complex picture, whose autocorrelation's real part is the sum of the two.
      const [re, im] = [arena.floats(stride * rows), arena.floats(stride * rows)];
      const squares = new Float32Array(width * height);
      for (let y = 0, from = 0; y < height; y++) {
        for (let x = 0, at = y * stride; x < width; x++, at++, from++)
          squares[from] = (re[at] = brightness.data[from]) ** 2 + (im[at] = EDGE_WEIGHT * edges.data[from]) ** 2;
      }
      fftRows(re.byteOffset, im.byteOffset, height, stride);
      fftColumns(re.byteOffset, im.byteOffset, rows, stride, height);
      for (let i = 0; i < re.length; i++) re[i] = (re[i] * re[i] + im[i] * im[i]) / re.length;
      fftColumns(im.fill(0).byteOffset, re.byteOffset, rows, stride);
      fftRows(im.byteOffset, re.byteOffset, reachY + 1, stride);
      const energy = new SummedArea(squares, width, height);
      for (let y = 0; y <= reachY; y++) {
        for (let x = -reachX, at = (reachY + y) * across; x <= reachX; x++, at++) {
          const energies = energy.sum(x, y, width, height) * energy.sum(-x, -y, width, height);
          data[at] = data[data.length - 1 - at] =
            re[y * stride + (x < 0 ? x + stride : x)] / Math.sqrt(energies + 1e-6);
        }
      }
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
