// Stockham's FFT on 16 lines at once, a line to a lane. A cell is four real parts and four imaginary parts; an element
// is four cells. Any length works: radix 4 and 2 are tuned, and any other prime factor p costs p steps an element.
import { addProduct, transpose4x4, zero } from './simd';

const CELL: usize = 32;
const ELEMENT: usize = 128;

function storeTwiddled(at: usize, re: v128, im: v128, twiddle: usize): void {
  const cos = v128.load32_splat(twiddle);
  const sin = v128.load32_splat(twiddle, 4);
  v128.store(at, f32x4.sub(f32x4.mul(re, cos), f32x4.mul(im, sin)));
  v128.store(at, addProduct(f32x4.mul(re, sin), im, cos), 16);
}

/**
 * A butterfly's inputs are `inStride` apart and its outputs `span` apart. Output k is multiplied by twiddle
 * k·twiddleStep.
 */
function radix2(x: usize, y: usize, span: usize, inStride: usize, twiddles: usize, twiddleStep: usize): void {
  for (const end = x + span; x < end; x += CELL, y += CELL) {
    const ar = v128.load(x);
    const ai = v128.load(x, 16);
    const br = v128.load(x + inStride);
    const bi = v128.load(x + inStride, 16);
    v128.store(y, f32x4.add(ar, br));
    v128.store(y, f32x4.add(ai, bi), 16);
    inline.always(storeTwiddled(y + span, f32x4.sub(ar, br), f32x4.sub(ai, bi), twiddles + twiddleStep));
  }
}

function radix4(x: usize, y: usize, span: usize, inStride: usize, twiddles: usize, twiddleStep: usize): void {
  for (const end = x + span; x < end; x += CELL, y += CELL) {
    const ar = v128.load(x);
    const ai = v128.load(x, 16);
    const cr = v128.load(x + 2 * inStride);
    const ci = v128.load(x + 2 * inStride, 16);
    const pr = f32x4.add(ar, cr);
    const pi = f32x4.add(ai, ci);
    const mr = f32x4.sub(ar, cr);
    const mi = f32x4.sub(ai, ci);
    const br = v128.load(x + inStride);
    const bi = v128.load(x + inStride, 16);
    const dr = v128.load(x + 3 * inStride);
    const di = v128.load(x + 3 * inStride, 16);
    const qr = f32x4.add(br, dr);
    const qi = f32x4.add(bi, di);
    const nr = f32x4.sub(br, dr);
    const ni = f32x4.sub(bi, di);
    v128.store(y, f32x4.add(pr, qr));
    v128.store(y, f32x4.add(pi, qi), 16);
    inline.always(storeTwiddled(y + span, f32x4.add(mr, ni), f32x4.sub(mi, nr), twiddles + twiddleStep));
    inline.always(storeTwiddled(y + 2 * span, f32x4.sub(pr, qr), f32x4.sub(pi, qi), twiddles + 2 * twiddleStep));
    inline.always(storeTwiddled(y + 3 * span, f32x4.sub(mr, ni), f32x4.add(mi, nr), twiddles + 3 * twiddleStep));
  }
}

function anyRadix(
  x: usize,
  y: usize,
  span: usize,
  inStride: usize,
  twiddles: usize,
  twiddleStep: usize,
  radix: i32,
  length: i32,
): void {
  const circle = <usize>length * 8;
  for (const end = x + span; x < end; x += CELL, y += CELL) {
    for (let k = 0; k < radix; k++) {
      const step = (circle / radix) * k;
      let re = zero();
      let im = zero();
      for (let r = 0, angle: usize = 0; r < radix; r++) {
        const cos = v128.load32_splat(twiddles + angle);
        const sin = v128.load32_splat(twiddles + angle, 4);
        const xr = v128.load(x + r * inStride);
        const xi = v128.load(x + r * inStride, 16);
        re = f32x4.add(re, f32x4.sub(f32x4.mul(xr, cos), f32x4.mul(xi, sin)));
        im = f32x4.add(im, addProduct(f32x4.mul(xr, sin), xi, cos));
        angle += step;
        if (angle >= circle) angle -= circle;
      }
      inline.always(storeTwiddled(y + k * span, re, im, twiddles + k * twiddleStep));
    }
  }
}

function nextRadix(length: i32): i32 {
  if (length % 4 == 0) return 4;
  let radix = 2;
  while (length % radix) radix++;
  return radix;
}

/** Returns the buffer, x or y, that holds the result. */
function stages(x: usize, y: usize, length: i32, twiddles: usize): usize {
  for (let left = length, done = 1; left > 1;) {
    const radix = nextRadix(left);
    left /= radix;
    const span = <usize>done * ELEMENT;
    for (let j = 0; j < left; j++) {
      const source = x + j * span;
      const target = y + j * radix * span;
      const twiddleStep = <usize>j * done * 8;
      if (radix == 4) radix4(source, target, span, left * span, twiddles, twiddleStep);
      else if (radix == 2) radix2(source, target, span, left * span, twiddles, twiddleStep);
      else anyRadix(source, target, span, left * span, twiddles, twiddleStep, radix, length);
    }
    done *= radix;
    const filled = y;
    y = x;
    x = filled;
  }
  return x;
}

function lineStart(line: i32, length: i32, inner: i32): usize {
  return (<usize>(line / inner) * length * inner + (line % inner)) * 4;
}

/** Moves the first `count` values of four lines between an array and their lanes. Lines past the last repeat it. */
function moveFour(
  data: usize,
  lanes: usize,
  first: i32,
  lines: i32,
  length: i32,
  inner: i32,
  count: i32,
  toLanes: bool,
): void {
  const step = <usize>inner * 4;
  const a = data + lineStart(min(first, lines - 1), length, inner);
  const b = data + lineStart(min(first + 1, lines - 1), length, inner);
  const c = data + lineStart(min(first + 2, lines - 1), length, inner);
  const d = data + lineStart(min(first + 3, lines - 1), length, inner);
  const adjacent = b == a + 4 && c == a + 8 && d == a + 12;
  let at: usize = 0;
  if (inner == 1 && first + 4 <= lines) {
    for (; at + 16 <= step * count; at += 16, lanes += 4 * ELEMENT) {
      if (toLanes) inline.always(transpose4x4(a + at, b - a, lanes, ELEMENT));
      else inline.always(transpose4x4(lanes, ELEMENT, a + at, b - a));
    }
  }
  for (; at < step * count; at += step, lanes += ELEMENT) {
    if (adjacent) {
      if (toLanes) v128.store(lanes, v128.load(a + at));
      else v128.store(a + at, v128.load(lanes));
    } else if (toLanes) {
      v128.store(lanes, f32x4(load<f32>(a + at), load<f32>(b + at), load<f32>(c + at), load<f32>(d + at)));
    } else {
      store<f32>(a + at, load<f32>(lanes));
      store<f32>(b + at, load<f32>(lanes, 4));
      store<f32>(c + at, load<f32>(lanes, 8));
      store<f32>(d + at, load<f32>(lanes, 12));
    }
  }
}

/**
 * The same for sixteen. Side by side they share cache lines, which a second visit would find evicted, so they go
 * together.
 */
function moveLines(
  data: usize,
  lanes: usize,
  first: i32,
  lines: i32,
  length: i32,
  inner: i32,
  count: i32,
  toLanes: bool,
): void {
  if ((first % inner) + 16 > inner) {
    for (let cell = 0; cell < 4; cell++)
      moveFour(data, lanes + cell * CELL, first + cell * 4, lines, length, inner, count, toLanes);
    return;
  }
  data += lineStart(first, length, inner);
  for (let i = 0; i < count; i++, data += <usize>inner * 4, lanes += ELEMENT) {
    if (toLanes) inline.always(copyFourVectors(data, 16, lanes, CELL));
    else inline.always(copyFourVectors(lanes, CELL, data, 16));
  }
}

function copyFourVectors(from: usize, fromStep: usize, to: usize, toStep: usize): void {
  v128.store(to, v128.load(from));
  v128.store(to + toStep, v128.load(from + fromStep));
  v128.store(to + 2 * toStep, v128.load(from + 2 * fromStep));
  v128.store(to + 3 * toStep, v128.load(from + 3 * fromStep));
}

/**
 * The forward DFT, in place, along the middle axis of [outer, length, inner]; swapping `re` and `im` gives the unscaled
 * inverse. `twiddles` holds exp(−2πik/length) as pairs. Elements past the first `used` count as zero.
 * Scratch: two lines of elements.
 */
export function fftLines(
  task: i32,
  scratch: usize,
  re: usize,
  im: usize,
  twiddles: usize,
  length: i32,
  inner: i32,
  lines: i32,
  linesPerTask: i32,
  used: i32,
): void {
  const end = min(lines, (task + 1) * linesPerTask);
  for (let first = task * linesPerTask; first < end; first += 16) {
    moveLines(re, scratch, first, lines, length, inner, used, true);
    moveLines(im, scratch + 16, first, lines, length, inner, used, true);
    memory.fill(scratch + used * ELEMENT, 0, (length - used) * ELEMENT);
    const result = stages(scratch, scratch + length * ELEMENT, length, twiddles);
    moveLines(re, result, first, lines, length, inner, length, false);
    moveLines(im, result + 16, first, lines, length, inner, length, false);
  }
}

/** out = Σ a·conj(b) over `pairs` spectra, each `count` real parts followed by `count` imaginary parts. */
export function spectrumProducts(
  task: i32,
  _scratch: usize,
  out: usize,
  a: usize,
  b: usize,
  pairs: i32,
  count: i32,
  span: i32,
): void {
  const part = <usize>count * 4;
  const end = <usize>min(count, (task + 1) * span) * 4;
  for (let at = <usize>task * span * 4; at < end; at += 16) {
    let re = zero();
    let im = zero();
    for (let from = at; from < part * pairs * 2; from += 2 * part) {
      const ar = v128.load(a + from);
      const ai = v128.load(a + from + part);
      const br = v128.load(b + from);
      const bi = v128.load(b + from + part);
      re = addProduct(addProduct(re, ar, br), ai, bi);
      im = f32x4.sub(addProduct(im, ai, br), f32x4.mul(ar, bi));
    }
    v128.store(out + at, re);
    v128.store(out + at + part, im);
  }
}
