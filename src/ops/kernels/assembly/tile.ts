import { addProduct, zero } from './simd';

/**
 * The 4×8 register tile under every matrix product: C = A·B, or C += A·B. `depth` is a multiple of 4.
 * A is laid out [depth/4][4 rows][4], B [depth][8], so each is read through one pointer, front to back.
 * The loop is unrolled by hand because offsets must be constants to be free.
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
  let b0: v128, b1: v128, s: v128;
  const end = a + <usize>depth * 16;
  do {
    b0 = v128.load(b, 0);
    b1 = v128.load(b, 16);
    s = v128.load32_splat(a, 0);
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
    b0 = v128.load(b, 32);
    b1 = v128.load(b, 48);
    s = v128.load32_splat(a, 4);
    c00 = addProduct(c00, s, b0);
    c01 = addProduct(c01, s, b1);
    s = v128.load32_splat(a, 20);
    c10 = addProduct(c10, s, b0);
    c11 = addProduct(c11, s, b1);
    s = v128.load32_splat(a, 36);
    c20 = addProduct(c20, s, b0);
    c21 = addProduct(c21, s, b1);
    s = v128.load32_splat(a, 52);
    c30 = addProduct(c30, s, b0);
    c31 = addProduct(c31, s, b1);
    b0 = v128.load(b, 64);
    b1 = v128.load(b, 80);
    s = v128.load32_splat(a, 8);
    c00 = addProduct(c00, s, b0);
    c01 = addProduct(c01, s, b1);
    s = v128.load32_splat(a, 24);
    c10 = addProduct(c10, s, b0);
    c11 = addProduct(c11, s, b1);
    s = v128.load32_splat(a, 40);
    c20 = addProduct(c20, s, b0);
    c21 = addProduct(c21, s, b1);
    s = v128.load32_splat(a, 56);
    c30 = addProduct(c30, s, b0);
    c31 = addProduct(c31, s, b1);
    b0 = v128.load(b, 96);
    b1 = v128.load(b, 112);
    s = v128.load32_splat(a, 12);
    c00 = addProduct(c00, s, b0);
    c01 = addProduct(c01, s, b1);
    s = v128.load32_splat(a, 28);
    c10 = addProduct(c10, s, b0);
    c11 = addProduct(c11, s, b1);
    s = v128.load32_splat(a, 44);
    c20 = addProduct(c20, s, b0);
    c21 = addProduct(c21, s, b1);
    s = v128.load32_splat(a, 60);
    c30 = addProduct(c30, s, b0);
    c31 = addProduct(c31, s, b1);
    a += 64;
    b += 128;
  } while (a != end);
  v128.store(c, c00);
  v128.store(c, c01, 16);
  v128.store(c + rowStride, c10);
  v128.store(c + rowStride, c11, 16);
  v128.store(c + 2 * rowStride, c20);
  v128.store(c + 2 * rowStride, c21, 16);
  v128.store(c + 3 * rowStride, c30);
  v128.store(c + 3 * rowStride, c31, 16);
}
