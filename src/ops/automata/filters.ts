// The four perception filters, applied to each channel, as [side², 4].

function binomial(length: number): number[] {
  let row = [1];
  while (row.length < length) row = [...row, 0].map((value, i, last) => (value + (i > 0 ? last[i - 1] : 0)) / 2);
  return row;
}

/** Identity, Sobel x, Sobel y and Laplacian. Larger ones are smoother, with the same response to a ramp. */
export function fixedFilters(side: number): Float32Array {
  const smooth = binomial(side);
  const inner = [0, 0, ...binomial(side - 2), 0, 0];
  const derivative = smooth.map((_, i) => (inner[i] - inner[i + 2]) / 2);
  const centre = side >> 1;
  return Float32Array.from(
    smooth.flatMap((down, y) =>
      smooth.flatMap((across, x) => {
        const itself = Number(x === centre && y === centre);
        return [itself, 8 * down * derivative[x], 8 * across * derivative[y], 16 * (down * across - itself)];
      }),
    ),
  );
}

/** Whether these are the fixed 3×3 filters, for which the kernels have a fast path. */
export function areDefaultFilters(filters: Float32Array): boolean {
  const defaults = fixedFilters(3);
  return filters.length === defaults.length && defaults.every((value, i) => value === filters[i]);
}

/** Rotates the two Sobel filters clockwise, which rotates the texture. */
export function rotatedFilters(filters: Float32Array, degrees: number): Float32Array {
  const cos = Math.cos((degrees * Math.PI) / 180);
  const sin = Math.sin((degrees * Math.PI) / 180);
  return filters.map((value, i) => {
    if (i % 4 === 1) return cos * value + sin * filters[i + 1];
    return i % 4 === 2 ? cos * value - sin * filters[i - 1] : value;
  });
}
