import { memoize } from '../memoize.ts';

const TAPS = Array.from({ length: 49 }, (_, i) => ({ x: (i % 7) - 3, y: Math.floor(i / 7) - 3 }));
const ENVELOPE_SIGMA = 1.3;
/** Radians per pixel. */
const FREQUENCY = 1.7;

function sum(values: number[]): number {
  return values.reduce((a, b) => a + b);
}

function normalised(values: number[]): number[] {
  return values.map((value) => value / Math.hypot(...values));
}

const AXES = [
  [1, 1, 1],
  [1, -1, 0],
  [1, 1, -2],
].map(normalised);
const [LUMINANCE, RED_GREEN, YELLOW_BLUE] = AXES;

/** An even and an odd Gabor filter per orientation, each with zero mean and unit norm. */
function gabors(orientations: number): number[][] {
  const envelope = TAPS.map(({ x, y }) => Math.exp(-(x * x + y * y) / (2 * ENVELOPE_SIGMA ** 2)));
  return Array.from({ length: orientations }, (_, n) => (Math.PI * n) / orientations).flatMap((angle) =>
    [Math.cos, Math.sin].map((wave) => {
      const raw = TAPS.map(
        ({ x, y }, i) => envelope[i] * wave(FREQUENCY * (x * Math.cos(angle) + y * Math.sin(angle))),
      );
      return normalised(raw.map((value, i) => value - (envelope[i] * sum(raw)) / sum(envelope)));
    }),
  );
}

/** [7, 7, 3, 60]: each of the 30 filters on its colour axis, followed by its negative. */
export const waveletFilters = memoize((): Float32Array => {
  const centre = TAPS.map(({ x, y }) => Number(x === 0 && y === 0));
  const binomial = (offset: number): number => Math.max(0, 2 - Math.abs(offset)) / 4;
  const local = [centre.map((c) => c / 2), TAPS.map(({ x, y }, i) => 2 * (centre[i] - binomial(x) * binomial(y)))];
  const on = (axis: number[], kernels: number[][]): { axis: number[]; kernel: number[] }[] =>
    kernels.map((kernel) => ({ axis, kernel }));
  const filters = [
    ...on(LUMINANCE, gabors(8)),
    ...AXES.flatMap((axis) => on(axis, local)),
    ...on(RED_GREEN, gabors(2)),
    ...on(YELLOW_BLUE, gabors(2)),
  ];
  return Float32Array.from(
    TAPS.flatMap((_, tap) =>
      [0, 1, 2].flatMap((colour) =>
        filters.flatMap(({ axis, kernel }) => [1, -1].map((sign) => sign * axis[colour] * kernel[tap])),
      ),
    ),
  );
});

/** The tables of assembly/wavelet.ts: the Gabor taps, and the colour matrices to the axes and back. */
export function packedWaveletFilters(): [filters: number[], toAxes: number[], toRgb: number[]] {
  const kernels = [...gabors(8), ...gabors(2), ...gabors(2)];
  return [
    TAPS.flatMap((_, tap) => kernels.map((kernel) => kernel[tap])),
    [0, 1, 2].flatMap((colour) => [...AXES.map((axis) => axis[colour]), 0]),
    AXES.flatMap((axis) => [...axis, 0]),
  ];
}
