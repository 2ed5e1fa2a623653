// The steps of a normalized autocorrelation that lie between its FFTs. A complex picture is two planes whose rows are
// `stride` floats apart. Each kernel is one task.

/**
 * Multiplies the imaginary part by `weight`, and writes the summed-area table of the squared magnitudes. Its first row
 * and column must be 0.
 */
export function weighAndSumSquares(
  _task: i32,
  _scratch: usize,
  re: usize,
  im: usize,
  sums: usize,
  width: i32,
  height: i32,
  stride: i32,
  weight: f32,
): void {
  const rowBytes = <usize>(width + 1) * 4;
  for (let y = 0; y < height; y++) {
    let sum: f32 = 0;
    let to = sums + rowBytes * (y + 1) + 4;
    for (let at = <usize>(y * stride) * 4, end = at + <usize>width * 4; at < end; at += 4, to += 4) {
      const imaginary = weight * load<f32>(im + at);
      store<f32>(im + at, imaginary);
      sum += load<f32>(re + at) * load<f32>(re + at) + imaginary * imaginary;
      store<f32>(to, load<f32>(to - rowBytes) + sum);
    }
  }
}

/** Each value becomes its squared magnitude over `count`. */
export function powerSpectrum(_task: i32, _scratch: usize, re: usize, im: usize, count: i32): void {
  for (const end = re + <usize>count * 4; re < end; re += 4, im += 4) {
    store<f32>(re, (load<f32>(re) * load<f32>(re) + load<f32>(im) * load<f32>(im)) / <f32>count);
    store<f32>(im, 0);
  }
}

function sumOver(sums: usize, stride: i32, left: i32, top: i32, right: i32, bottom: i32): f32 {
  const above = sums + <usize>(top * stride) * 4;
  const below = sums + <usize>(bottom * stride) * 4;
  return (
    load<f32>(below + right * 4) -
    load<f32>(below + left * 4) -
    (load<f32>(above + right * 4) - load<f32>(above + left * 4))
  );
}

/** Divides the correlation at each shift by the energy of the overlap. Zero shift is at the target's centre. */
export function normalizeCorrelation(
  _task: i32,
  _scratch: usize,
  correlation: usize,
  sums: usize,
  target: usize,
  width: i32,
  height: i32,
  stride: i32,
  reachX: i32,
  reachY: i32,
): void {
  const across = 2 * reachX + 1;
  const middle = target + <usize>(reachY * across + reachX) * 4;
  for (let y = 0; y <= reachY; y++) {
    for (let x = -reachX; x <= reachX; x++) {
      const moved = inline.always(sumOver(sums, width + 1, max(0, x), y, width + min(0, x), height));
      const still = inline.always(sumOver(sums, width + 1, max(0, -x), 0, width - max(0, x), height - y));
      const product = load<f32>(correlation + <usize>(y * stride + (x < 0 ? x + stride : x)) * 4);
      const value = product / sqrt(max<f32>(0, moved * still) + 1e-6);
      store<f32>(middle + (y * across + x) * 4, value);
      store<f32>(middle - (y * across + x) * 4, value);
    }
  }
}
