import type { SeekOptions, Stepper } from '../../../ops/copying/stepper.ts';
import type { CopyState } from '../../../ops/copying/steps.ts';

/** Reading a state copies the picture. One pass of the search reads about this many pixels at most. */
const PIXELS_PER_PASS = 2e7;
const FEWEST_READS = 8;

/**
 * The step that gave the pixel (x, y) the source that it has before step `now`, or that will give it one if it has none.
 * Undefined if no step did, as outside a hole. Going back starts the run again, so each pass only goes forwards.
 */
export async function stepOfPixel(
  stepper: Stepper,
  now: number,
  [x, y]: readonly number[],
  pause?: SeekOptions['pause'],
): Promise<number | undefined> {
  const options = { candidates: 0, pause };
  const { state, step, total } = await stepper.seek(now, options);
  const pixel = y * state.picture.width + x;
  const source = state.field[pixel];
  const isMade = ({ level, field }: CopyState): boolean => {
    if (level !== state.level) return level < state.level;
    return source < 0 ? field[pixel] >= 0 : field[pixel] === source;
  };
  const reads = Math.max(FEWEST_READS, Math.min(Math.sqrt(total), PIXELS_PER_PASS / state.field.length));
  // The pixel is not made before step `low`, and is before step `high`.
  let low = source < 0 ? step : 0;
  let high = source < 0 ? Infinity : step;
  if (source >= 0 && isMade((await stepper.seek(0, options)).state)) return undefined;
  while (high - low > 1) {
    const stride = Math.max(1, Math.ceil(((high < Infinity ? high : total) - low) / reads));
    while (low + stride < high) {
      const view = await stepper.seek(low + stride, options);
      if (isMade(view.state)) high = view.step;
      else if (view.step === low) return undefined;
      else low = view.step;
    }
  }
  return low;
}
