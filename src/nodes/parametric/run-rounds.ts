// The loop of the solvers that shape noise by projections.
import type { RunContext, Task } from '../../graph-runtime/node-api/define.ts';
import { assertFitsInMemory } from '../../ops/backends/memory.ts';
import type { Bitmap, Size } from '../../ops/image/bitmap.ts';
import { shuffledPixels } from '../../ops/image/noise.ts';
import { toBitmap, toImage } from '../../ops/image/tensors.ts';
import { NoiseShaper, type Shaping, type ShapingState } from '../../ops/parametric/noise-shaper.ts';
import { imposesStatistics, type Projection } from '../../ops/parametric/round.ts';
import type { Family } from '../../ops/parametric/statistics.ts';
import { Random } from '../../ops/random.ts';
import type { Frames, Image, Tiling } from '../../ops/values.ts';
import { emptyHistory, recordFrame } from '../solvers/run-history.ts';
import { cutFromTorus, scalesFor, torusFor } from './model-params.ts';
import { bytesPerPixel, projectionWorkload } from './projection-workload.ts';

type Notes = Pick<RunContext, 'note'>;
type Settings = Size & Shaping['shape'] & { tile: Tiling; seed: number; rounds: number; momentum: number };
type Outputs = { image: Image; timeline: Frames };

interface Run {
  exemplar: Image;
  round: Projection[];
  /** The families whose errors are noted at the end, if the round imposes statistics. */
  reported: Record<Family, boolean>;
  keepsTimeline: boolean;
}

/** It fits the pyramid to the pictures, and throws if they do not fit in memory. */
export function shapingFor(
  source: Bitmap,
  tiles: Tiling,
  round: Projection[],
  settings: Settings,
  context: Notes,
): Shaping {
  const { orientations, momentum } = settings;
  const torus = torusFor(settings);
  const window = (settings.window - 1) | 1;
  const least = imposesStatistics(round) ? Math.max(window, 3) : 2;
  const scales = scalesFor(settings.scales, [source, torus], least, context);
  const shaping = { source, tiles, torus, round, shape: { scales, orientations, window }, momentum };
  const perPixel = bytesPerPixel(shaping);
  for (const { width, height } of [source, torus]) assertFitsInMemory([{ fixed: 0, perPixel }], height, width);
  return shaping;
}

function describeErrors(errors: ReturnType<NoiseShaper['errors']>): string {
  const parts = Object.entries(errors).map(
    ([family, error]) =>
      `${family} ${error === undefined ? 'is all but zero in the exemplar' : `${(100 * error).toFixed(1)}%`}`,
  );
  return `Errors: ${parts.join(', ')}.`;
}

export async function runRounds(
  { exemplar, round, reported, keepsTimeline }: Run,
  settings: Settings,
  context: Notes,
  task: Task<{ image: Image }>,
): Promise<Outputs> {
  const { width, height, tile, seed, rounds } = settings;
  const source = await toBitmap(exemplar);
  const shaping = shapingFor(source, exemplar.tiles, round, settings, context);
  await task.estimate?.({
    ...projectionWorkload(shaping, rounds),
    preview: () => ({ image: toImage(shuffledPixels(source, width, height, 1, Random.seeded(seed)), tile) }),
  });
  const shaper = new NoiseShaper(shaping);
  const saved = await task.resume<ShapingState & { frames?: Frames['frames'] }>(rounds);
  let state: ShapingState = saved ?? shaper.start(Random.seeded(seed));
  const timeline = { ...emptyHistory(settings).timeline, frames: [...(saved?.frames ?? [])] };
  const picture = (): Image => cutFromTorus(shaper.colours(state), settings);
  // The history's curve gives only the number of the round.
  const record = (always: boolean): Promise<void> =>
    recordFrame({ curve: Array<number>(state.done), terms: [], timeline }, picture, always);
  for (; ; state = shaper.next(state)) {
    if (keepsTimeline) await record(false);
    await task.tick({
      done: state.done,
      total: rounds,
      last: state.done === rounds,
      preview: () => ({ image: picture(), ...(keepsTimeline && { timeline }) }),
      checkpoint: () => ({ ...state, frames: [...timeline.frames] }),
    });
    if (state.done === rounds) break;
  }
  // After the last checkpoint, since a longer run has no frame at this round.
  if (keepsTimeline) await record(true);
  if (imposesStatistics(round)) {
    const { marginal, coefficient, magnitude, phase } = reported;
    context.note(describeErrors(shaper.errors(state, { marginal, coefficient, magnitude, phase })));
  }
  return { image: picture(), timeline };
}
