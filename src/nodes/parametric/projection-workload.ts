// The time and memory of a synthesis by projections, from rounds on small pictures.
import type { Workload } from '../../graph-runtime/node-api/workload.ts';
import { cropBitmap, type Size } from '../../ops/image/bitmap.ts';
import { colourAxesOf } from '../../ops/parametric/colour-axes.ts';
import { NoiseShaper, type Shaping } from '../../ops/parametric/noise-shaper.ts';
import { imposesStatistics } from '../../ops/parametric/round.ts';
import { Random } from '../../ops/random.ts';
import { cappedAt, pixelsIn, type Sample, secondsAt, timeSteps } from '../solvers/step-timing.ts';
import { scalesFor } from './model-params.ts';

const LARGEST_PROBE_SIDE = 128;
/** The measured peak of a round, as a multiple of `bytesPerPixel`. */
const PEAK_RATIO = 4 / 3;
/** A run on pictures no larger than this is timed by its own first rounds. */
const QUICK_PIXELS = 256 ** 2;
/** Measuring a picture's statistics, as a share of a round. */
const STATISTICS_SHARE = 0.5;

/** What the check of memory counts for a pixel. */
export function bytesPerPixel({ source, round, shape }: Shaping): number {
  return shape.orientations * (imposesStatistics(round) ? 330 * colourAxesOf(source).back.length : 400);
}

function sampleAt(shaping: Shaping, torus: Size): Sample {
  const { shape } = shaping;
  const scales = scalesFor(shape.scales, [torus], Math.max(shape.window, 3), { note: () => undefined });
  const source = cropBitmap(shaping.source, { left: 0, top: 0, ...torus });
  const shaper = new NoiseShaper({ ...shaping, source, torus, shape: { ...shape, scales } });
  let state = shaper.start(Random.seeded(1));
  return { step: () => void (state = shaper.next(state)) };
}

export function projectionWorkload(shaping: Shaping, rounds: number): Omit<Workload, 'preview'> {
  const { source, torus, shape, round } = shaping;
  const pixels = Math.max(pixelsIn(source), pixelsIn(torus));
  const largest = cappedAt(torus, LARGEST_PROBE_SIDE);
  const bytes = bytesPerPixel(shaping);
  return {
    bytes: PEAK_RATIO * bytes * pixels,
    total: rounds,
    quick: pixels <= QUICK_PIXELS,
    async seconds(from, probe) {
      const time = await probe.remember([largest, bytes, shape, round], () =>
        timeSteps(largest, (size) => sampleAt(shaping, size), probe),
      );
      // The exemplar is measured before the rounds and after them, and the result after them.
      const measured = imposesStatistics(round) ? 2 * pixelsIn(source) + pixelsIn(torus) : 0;
      return (rounds - from) * secondsAt(time, pixelsIn(torus)) + STATISTICS_SHARE * time.perPixel * measured;
    },
  };
}
