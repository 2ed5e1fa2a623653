// On a surface with a grain, such as wood, streaks that end at a seam show more than any step in tone. So the step
// of each row or column of pixels is faded out along the grain, which continues its streak past the seam.
import type { Bitmap } from '../image/bitmap.ts';
import { quantileOf } from '../image/plane.ts';
import { pixelAt } from '../patches/work.ts';
import { R2 } from './moments.ts';
import type { PatchReader } from './patch-reader.ts';
import { SEAM_WORDS } from './seams.ts';
import { addCorrection, type ToneCorrection } from './tone-corrections.ts';

/** Pixels are compared at this many places. */
const SAMPLES = 1024;
/** Only the strongest edges are compared. Bricks have more of them along their rows than across, but no stronger ones. */
const EDGE_QUANTILE = 0.98;
/** A picture has a grain if its edges along one axis are this many times as strong as those along the other. */
const LEAST_ANISOTROPY = 1.7;
/** A step is the mean difference of two patches within this share of the fade's length. */
const STEP_REACH = 0.1;

/** The axis that a picture's streaks run along, if any, judged by the pixels that are `lag` apart. */
export function grainOf({ width, height, data }: Bitmap, lag: number): 'x' | 'y' | undefined {
  if (Math.min(width, height) <= lag) return undefined;
  const sumOf = (start: number, stride: number): number => {
    let sum = 0;
    for (let k = 0; k < lag; k++) sum += data[start + k * stride];
    return sum;
  };
  const stepsX = new Float32Array(SAMPLES);
  const stepsY = new Float32Array(SAMPLES);
  for (let i = 0; i < SAMPLES; i++) {
    const x = Math.floor(((i * R2[0]) % 1) * (width - lag));
    const y = Math.floor(((i * R2[1]) % 1) * (height - lag));
    const green = 3 * (y * width + x) + 1;
    stepsX[i] = Math.abs(sumOf(green + 3 * lag, 3 * width) - sumOf(green, 3 * width));
    stepsY[i] = Math.abs(sumOf(green + 3 * lag * width, 3) - sumOf(green, 3));
  }
  const alongX = quantileOf(stepsX, EDGE_QUANTILE);
  const alongY = quantileOf(stepsY, EDGE_QUANTILE);
  if (alongY > LEAST_ANISOTROPY * alongX) return 'x';
  return alongX > LEAST_ANISOTROPY * alongY ? 'y' : undefined;
}

/** Adds half of each step to either side of its seam, fading over `length` pixels. */
export function fadeAlongGrain(
  target: Bitmap,
  reader: PatchReader,
  seams: Int32Array,
  corrections: (ToneCorrection | undefined)[],
  length: number,
): void {
  const reach = Math.ceil(STEP_REACH * length);
  const grain = grainOf(reader.frames[0], reach);
  if (!grain) return;
  const dx = Number(grain === 'x');
  const dy = 1 - dx;
  const { data } = target;
  const step = new Float32Array(3);
  for (let at = 0; at < seams.length; at += SEAM_WORDS) {
    const x = seams[at];
    const y = seams[at + 1];
    if ((seams[at + 4] === y) !== (grain === 'x')) continue;
    const first = seams[at + 2];
    const second = seams[at + 5];
    step.fill(0);
    let count = 0;
    for (let k = 1 - reach; k <= reach; k++) {
      const i = reader.indexAt(first, x + k * dx, y + k * dy);
      const j = reader.indexAt(second, x + k * dx, y + k * dy);
      if (i < 0 || j < 0) continue;
      for (let c = 0; c < 3; c++) step[c] += reader.frameOf(second).data[j + c] - reader.frameOf(first).data[i + c];
      count++;
    }
    if (count === 0) continue;
    const [before, after] = [first, second].map((label) => {
      const grey = new Float32Array(3).fill(0.5);
      const correction = corrections.at(label);
      if (correction) addCorrection(correction, reader.column(label, x), reader.row(label, y), 1, grey, 0);
      return grey;
    });
    for (let c = 0; c < 3; c++) step[c] = step[c] / count + after[c] - before[c];
    for (let k = 1 - length; k <= length; k++) {
      const pixel = pixelAt(target, x + k * dx, y + k * dy, reader.field.tiles);
      if (pixel < 0) continue;
      const share = (k > 0 ? -0.5 : 0.5) * (1 - Math.abs(k - 0.5) / length) ** 2;
      for (let c = 0; c < 3; c++) data[3 * pixel + c] = Math.max(0, Math.min(1, data[3 * pixel + c] + share * step[c]));
    }
  }
}
