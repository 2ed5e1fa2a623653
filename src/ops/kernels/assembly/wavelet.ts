// One level of the wavelet network. Its 30 filters fill eight vectors: four of Gabors on luminance, one on each colour
// axis, and the centres and centre-surrounds of the three axes. `filters` is [49 taps][6 Gabor vectors]; `axes` is a
// 3×3 colour matrix in three vectors. The input is padded by 3 on each side. One row a task.
import { addProduct, clearFloats, gated, interleaveHigh, interleaveLow, sumLanes, zero } from './simd';

const TAP: usize = 96;
const PIXEL: usize = 240;
/** Where each group starts among a pixel's 60 outputs. */
const CENTRES: usize = 128;
const RED_GREEN: usize = 176;
const YELLOW_BLUE: usize = 208;
/** A pixel of gradients before the rectifier: six Gabor vectors, the centres, the surrounds. */
const SIGNED: usize = 128;

function mixColour(axes: usize, a: f32, b: f32, c: f32): v128 {
  const first = f32x4.mul(f32x4.splat(a), v128.load(axes));
  return addProduct(addProduct(first, f32x4.splat(b), v128.load(axes, 16)), f32x4.splat(c), v128.load(axes, 32));
}

/** RGB less mid-grey to (luminance, red-green, yellow-blue, 0). */
export function waveletColours(task: i32, _scratch: usize, x: usize, colours: usize, axes: usize, width: i32): void {
  x += <usize>task * width * 12;
  colours += <usize>task * width * 16;
  for (let i = 0; i < width; i++, x += 12, colours += 16) {
    v128.store(
      colours,
      inline.always(mixColour(axes, load<f32>(x) - 0.5, load<f32>(x, 4) - 0.5, load<f32>(x, 8) - 0.5)),
    );
  }
}

function binomialRow(at: usize, pixel: usize): v128 {
  const middle = v128.load(at);
  return f32x4.add(f32x4.add(v128.load(at - pixel), v128.load(at + pixel)), f32x4.add(middle, middle));
}

/** Twice the difference between a pixel and its 3×3 binomial blur. The filter is its own adjoint. */
function surround(at: usize, pixel: usize, line: usize): v128 {
  const middle = binomialRow(at, pixel);
  const blur = f32x4.add(
    f32x4.add(binomialRow(at - line, pixel), binomialRow(at + line, pixel)),
    f32x4.add(middle, middle),
  );
  const centre = v128.load(at);
  return addProduct(f32x4.add(centre, centre), blur, f32x4.splat(-0.125));
}

function positive(v: v128): v128 {
  return f32x4.pmax(v, zero());
}

function storeBothSigns(at: usize, v: v128): void {
  v128.store(at, positive(interleaveLow(v, f32x4.neg(v))));
  v128.store(at, positive(interleaveHigh(v, f32x4.neg(v))), 16);
}

export function waveletFilter(
  task: i32,
  _scratch: usize,
  colours: usize,
  filters: usize,
  y: usize,
  height: i32,
  width: i32,
): void {
  const line = <usize>(width + 6) * 16;
  let corner = colours + <usize>((task / height) * (height + 6) + (task % height)) * line;
  y += <usize>task * width * PIXEL;
  for (let column = 0; column < width; column++, corner += 16, y += PIXEL) {
    let l0 = zero();
    let l1 = zero();
    let l2 = zero();
    let l3 = zero();
    let redGreen = zero();
    let yellowBlue = zero();
    let tap = filters;
    for (let row = corner; row < corner + 7 * line; row += line) {
      for (let at = row; at < row + 112; at += 16, tap += TAP) {
        const luminance = v128.load32_splat(at);
        l0 = addProduct(l0, luminance, v128.load(tap));
        l1 = addProduct(l1, luminance, v128.load(tap, 16));
        l2 = addProduct(l2, luminance, v128.load(tap, 32));
        l3 = addProduct(l3, luminance, v128.load(tap, 48));
        redGreen = addProduct(redGreen, v128.load32_splat(at, 4), v128.load(tap, 64));
        yellowBlue = addProduct(yellowBlue, v128.load32_splat(at, 8), v128.load(tap, 80));
      }
    }
    inline.always(storeBothSigns(y, l0));
    inline.always(storeBothSigns(y + 32, l1));
    inline.always(storeBothSigns(y + 64, l2));
    inline.always(storeBothSigns(y + 96, l3));
    const middle = corner + 3 * line + 48;
    const centres = f32x4.mul(v128.load(middle), f32x4.splat(0.5));
    const surrounds = inline.always(surround(middle, 16, line));
    inline.always(storeBothSigns(y + CENTRES, interleaveLow(centres, surrounds)));
    // This spills the unused fourth axis onto the next group, which is written after it.
    inline.always(storeBothSigns(y + CENTRES + 32, interleaveHigh(centres, surrounds)));
    inline.always(storeBothSigns(y + RED_GREEN, redGreen));
    inline.always(storeBothSigns(y + YELLOW_BLUE, yellowBlue));
  }
}

function signedGradient(dy: usize, y: usize): v128 {
  const low = gated(v128.load(dy), v128.load(y));
  const high = gated(v128.load(dy, 16), v128.load(y, 16));
  return f32x4.sub(v128.shuffle<f32>(low, high, 0, 2, 4, 6), v128.shuffle<f32>(low, high, 1, 3, 5, 7));
}

/** Takes the gradient back through both rectifiers, into `signed`, which has 6 zero pixels on every side. */
export function waveletReluBackward(
  task: i32,
  _scratch: usize,
  dy: usize,
  y: usize,
  signed: usize,
  height: i32,
  width: i32,
): void {
  const row = (task % (height + 12)) - 6;
  let target = signed + <usize>task * (width + 12) * SIGNED;
  if (row < 0 || row >= height) {
    clearFloats(target, (width + 12) * 32);
    return;
  }
  clearFloats(target, 6 * 32);
  target += 6 * SIGNED;
  let at = <usize>((task / (height + 12)) * height + row) * width * PIXEL;
  for (let column = 0; column < width; column++, at += PIXEL, target += SIGNED) {
    for (let group: usize = 0; group < 4; group++) {
      v128.store(target + group * 16, inline.always(signedGradient(dy + at + group * 32, y + at + group * 32)));
    }
    v128.store(target, inline.always(signedGradient(dy + at + RED_GREEN, y + at + RED_GREEN)), 64);
    v128.store(target, inline.always(signedGradient(dy + at + YELLOW_BLUE, y + at + YELLOW_BLUE)), 80);
    const low = inline.always(signedGradient(dy + at + CENTRES, y + at + CENTRES));
    const high = inline.always(signedGradient(dy + at + CENTRES + 32, y + at + CENTRES + 32));
    v128.store(target, v128.shuffle<f32>(low, high, 0, 2, 4, 6), 96);
    v128.store(target, v128.shuffle<f32>(low, high, 1, 3, 5, 7), 112);
  }
  clearFloats(target, 6 * 32);
}

/** The filters' adjoint: from `signed` to the gradient of the padded RGB input. `axes` maps back to RGB. */
export function waveletFilterBackward(
  task: i32,
  _scratch: usize,
  signed: usize,
  filters: usize,
  axes: usize,
  dx: usize,
  height: i32,
  width: i32,
): void {
  const line = <usize>(width + 12) * SIGNED;
  let corner = signed + <usize>((task / (height + 6)) * (height + 12) + (task % (height + 6))) * line;
  dx += <usize>task * (width + 6) * 12;
  for (let column = 0; column < width + 6; column++, corner += SIGNED, dx += 12) {
    let l0 = zero();
    let l1 = zero();
    let l2 = zero();
    let l3 = zero();
    let redGreen = zero();
    let yellowBlue = zero();
    let tap = filters + 48 * TAP;
    for (let row = corner; row < corner + 7 * line; row += line) {
      for (let at = row; at < row + 7 * SIGNED; at += SIGNED, tap -= TAP) {
        l0 = addProduct(l0, v128.load(at), v128.load(tap));
        l1 = addProduct(l1, v128.load(at, 16), v128.load(tap, 16));
        l2 = addProduct(l2, v128.load(at, 32), v128.load(tap, 32));
        l3 = addProduct(l3, v128.load(at, 48), v128.load(tap, 48));
        redGreen = addProduct(redGreen, v128.load(at, 64), v128.load(tap, 64));
        yellowBlue = addProduct(yellowBlue, v128.load(at, 80), v128.load(tap, 80));
      }
    }
    const middle = corner + 3 * line + 3 * SIGNED;
    const local = addProduct(
      inline.always(surround(middle + 112, SIGNED, line)),
      v128.load(middle, 96),
      f32x4.splat(0.5),
    );
    const rgb = inline.always(
      mixColour(
        axes,
        f32x4.extract_lane(local, 0) + sumLanes(f32x4.add(f32x4.add(l0, l1), f32x4.add(l2, l3))),
        f32x4.extract_lane(local, 1) + sumLanes(redGreen),
        f32x4.extract_lane(local, 2) + sumLanes(yellowBlue),
      ),
    );
    v128.store64_lane(dx, rgb, 0);
    v128.store32_lane(dx, rgb, 2, 8);
  }
}
