import { addProduct, zero } from './simd';

/**
 * The 4×8 register tile under every matrix product: C = A·B, or C += A·B. `depth` is a multiple of 4.
 * A is laid out [depth/4][4 rows][4], B [depth][8], so each is read through one pointer, front to back.
 * Do not unroll it: V8 then issues every load first and spills, which halves the speed.
 */
export function tile(a: usize, b: usize, depth: i32, c: usize, rowStride: usize, accumulate: bool): void {
  let c00 = zero();
  let c01 = zero();
  let c10 = zero();
  let c11 = zero();
  let c20 = zero();
  let c21 = zero();
  let c30 = zero();
  let c31 = zero();
  if (accumulate) {
    c00 = v128.load(c);
    c01 = v128.load(c, 16);
    c10 = v128.load(c + rowStride);
    c11 = v128.load(c + rowStride, 16);
    c20 = v128.load(c + 2 * rowStride);
    c21 = v128.load(c + 2 * rowStride, 16);
    c30 = v128.load(c + 3 * rowStride);
    c31 = v128.load(c + 3 * rowStride, 16);
  }
  const end = b + <usize>depth * 32;
  do {
    const groupEnd = b + 128;
    do {
      const b0 = v128.load(b);
      const b1 = v128.load(b, 16);
      let s = v128.load32_splat(a);
      c00 = addProduct(c00, s, b0);
      c01 = addProduct(c01, s, b1);
      s = v128.load32_splat(a, 16);
      c10 = addProduct(c10, s, b0);
      c11 = addProduct(c11, s, b1);
      s = v128.load32_splat(a, 32);
      c20 = addProduct(c20, s, b0);
      c21 = addProduct(c21, s, b1);
      s = v128.load32_splat(a, 48);
      c30 = addProduct(c30, s, b0);
      c31 = addProduct(c31, s, b1);
      a += 4;
      b += 32;
    } while (b != groupEnd);
    a += 48;
  } while (b != end);
  v128.store(c, c00);
  v128.store(c, c01, 16);
  v128.store(c + rowStride, c10);
  v128.store(c + rowStride, c11, 16);
  v128.store(c + 2 * rowStride, c20);
  v128.store(c + 2 * rowStride, c21, 16);
  v128.store(c + 3 * rowStride, c30);
  v128.store(c + 3 * rowStride, c31, 16);
}
