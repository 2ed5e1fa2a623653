// Real transforms of a plane's rows or columns, in place and a few lines at a time: Hartley's for lines that wrap, and
// the cosine transform (DCT-II) for lines that are mirrored.
import { Arena } from '../../kernels/arena.ts';
import { fftRows, quickLength } from '../../kernels/fft.ts';

export interface Lines {
  count: number;
  length: number;
  /** Value i of line n is at n · start + i · step. */
  start: number;
  step: number;
  wraps: boolean;
}

const BATCH = 32;
/** The FFT takes p steps a value for a prime factor p. Above this one, Bluestein's convolution is quicker. */
const LARGEST_FACTOR = 100;

/** `BATCH` complex lines in kernel memory, `stride` apart. `transform` takes the DFT of the first `length` of each. */
interface Batch {
  re: Float32Array;
  im: Float32Array;
  stride: number;
  transform(): void;
}

interface Factors {
  cos: Float32Array;
  sin: Float32Array;
}

function factorsOf(length: number, angleAt: (index: number) => number): Factors {
  const [cos, sin] = [Math.cos, Math.sin].map((wave) => Float32Array.from({ length }, (_, i) => wave(angleAt(i))));
  return { cos, sin };
}

/** Multiplies the start of each line by the factors, and sets the rest to 0. */
function multiply({ re, im, stride }: Omit<Batch, 'transform'>, { cos, sin }: Factors): void {
  for (let first = 0; first < re.length; first += stride) {
    for (let i = 0, at = first; i < cos.length; i++, at++) {
      const real = re[at] * cos[i] - im[at] * sin[i];
      im[at] = re[at] * sin[i] + im[at] * cos[i];
      re[at] = real;
    }
    for (const part of [re, im]) part.fill(0, first + cos.length, first + stride);
  }
}

function isSmooth(length: number): boolean {
  let rest = length;
  for (let factor = 2; factor <= LARGEST_FACTOR; factor++) while (rest % factor === 0) rest /= factor;
  return rest === 1;
}

function batchOf(length: number, arena: Arena): Batch {
  const stride = isSmooth(length) ? length : quickLength(2 * length - 1);
  const lines = { re: arena.floats(BATCH * stride), im: arena.floats(BATCH * stride), stride };
  const { re, im } = lines;
  const fft = (count = BATCH): void => fftRows(re.byteOffset, im.byteOffset, count, stride);
  if (stride === length) return { ...lines, transform: fft };
  const chirp = factorsOf(length, (i) => (-Math.PI * ((i * i) % (2 * length))) / length);
  for (let i = 0; i < length; i++) {
    re[i] = re[(stride - i) % stride] = chirp.cos[i] / stride;
    im[i] = im[(stride - i) % stride] = -chirp.sin[i] / stride;
  }
  fft(1);
  const filter = { cos: re.slice(0, stride), sin: im.slice(0, stride) };
  const transform = (): void => {
    multiply(lines, chirp);
    fft();
    multiply(lines, filter);
    fftRows(im.byteOffset, re.byteOffset, BATCH, stride);
    multiply(lines, chirp);
  };
  return { ...lines, transform };
}

/** Makhoul's order, in which the cosine transform is a DFT of the same length: the even values, then the odd ones backwards. */
function cosineOrder(length: number): Int32Array {
  return Int32Array.from({ length }, (_, i) => (2 * i < length ? 2 * i : 2 * (length - i) - 1));
}

export function transformLines(plane: Float32Array, lines: Lines, direction: 'forward' | 'inverse'): void {
  const { count, length, start, step, wraps } = lines;
  const isInverse = direction === 'inverse';
  const inOrder = Int32Array.from({ length }, (_, i) => i);
  const from = (wraps || isInverse ? inOrder : cosineOrder(length)).map((i) => i * step);
  const to = (wraps || !isInverse ? inOrder : cosineOrder(length)).map((i) => i * step);
  const shift = factorsOf(length, (k) => (-Math.PI * k) / (2 * length));
  const scale = isInverse ? 1 / length : 1;
  const arena = new Arena();
  try {
    const batch = batchOf(length, arena);
    const { re, im, stride } = batch;
    for (let first = 0; first < count; first += BATCH) {
      const used = Math.min(BATCH, count - first);
      for (const part of [re, im]) part.fill(0);
      for (let n = 0; n < used; n++) {
        const line = (first + n) * start;
        for (let i = 0; i < length; i++) re[n * stride + i] = plane[line + from[i]];
        if (!wraps && isInverse) for (let i = 1; i < length; i++) im[n * stride + i] = plane[line + from[length - i]];
      }
      if (!wraps && isInverse) multiply(batch, shift);
      batch.transform();
      if (!wraps && !isInverse) multiply(batch, shift);
      for (let n = 0; n < used; n++)
        for (let i = 0, at = n * stride; i < length; i++, at++)
          plane[(first + n) * start + to[i]] = scale * (wraps ? re[at] - im[at] : re[at]);
    }
  } finally {
    arena.dispose();
  }
}
