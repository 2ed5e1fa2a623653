import { withArena } from '../../src/ops/patches/work.ts';

export function finish(start) {
  for (const work = withArena(start); ;) {
    const { done, value } = work.next();
    if (done) return value;
  }
}

/** The squared step across the wrap-around border over the mean step inside. */
export function seamsByAxis({ width, height, data }) {
  const step = (a, b) => [0, 1, 2].reduce((sum, c) => sum + (data[a * 3 + c] - data[b * 3 + c]) ** 2, 0);
  const ratio = (lines, length, at) => {
    const steps = Array.from({ length: lines }, (_, i) =>
      Array.from({ length }, (_, j) => step(at(i, j), at((i + lines - 1) % lines, j))).reduce((a, b) => a + b),
    );
    return steps[0] / (steps.slice(1).reduce((a, b) => a + b) / (lines - 1));
  };
  return { x: ratio(width, height, (x, y) => y * width + x), y: ratio(height, width, (y, x) => y * width + x) };
}

/** That of the worse axis. */
export const seam = (bitmap) => Math.max(...Object.values(seamsByAxis(bitmap)));
