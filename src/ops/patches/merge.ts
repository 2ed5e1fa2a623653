import type { Bitmap } from '../image/bitmap.ts';
import type { Arena } from '../kernels/arena.ts';
import type { Random } from '../random.ts';
import { Atlas, type Blending } from './atlas.ts';
import { CHANGES, Patchwork, type SeamCost, STAYS } from './patchwork.ts';
import { SummedArea } from './summed-area.ts';
import type { Copy, Work } from './work.ts';

export interface MergeOptions {
  margin: number;
  cost: SeamCost;
  blending: Blending;
}

/** Too little to see, but it lets the seed choose between cuts that are equally good. */
const JITTER = 1e-3;

/** Constrains each pixel whose mask is all black, or all white, within `margin`. The cut decides the rest. */
function constraintsOf(mask: Float32Array, { width, height }: Bitmap, margin: number): Int8Array {
  const countWhere = (test: (value: number) => boolean): SummedArea =>
    new SummedArea(
      mask.map((value) => Number(test(value))),
      width,
      height,
    );
  const notBlack = countWhere((value) => value > 0.1);
  const notWhite = countWhere((value) => value < 0.9);
  return new Int8Array(mask.length).map((_, pixel) => {
    const around = [
      (pixel % width) - margin,
      Math.floor(pixel / width) - margin,
      2 * margin + 1,
      2 * margin + 1,
    ] as const;
    return notBlack.sum(...around) === 0 ? STAYS : notWhite.sum(...around) === 0 ? CHANGES : 0;
  });
}

/**
 * `second` where the mask is white and `first` where it is black, all of one size. `taken` is 1 where `second` shows.
 */
export function* merge(
  [first, second]: Bitmap[],
  mask: Float32Array,
  options: MergeOptions,
  random: Random,
  arena: Arena,
): Work<Copy & { taken: Float32Array; margin: number }> {
  const { width, height } = first;
  let { margin } = options;
  let constraints = constraintsOf(mask, first, margin);
  // Without a constrained pixel on each side, the minimum cut would be empty.
  while (margin > 0 && !(constraints.includes(STAYS) && constraints.includes(CHANGES)))
    constraints = constraintsOf(mask, first, (margin >>= 1));
  const jittered = { ...second, data: second.data.map((value) => value + JITTER * (random.next() - 0.5)) };
  const [judged, shown] = [jittered, second].map(
    (other) =>
      new Atlas(
        [first, other].map((bitmap, photo) => ({ ...bitmap, orientation: 0, photo })),
        arena,
      ),
  );
  const work = new Patchwork(judged, { width, height }, false, options.cost);
  const { field } = work;
  for (let pixel = 0; pixel < field.length; pixel++)
    field[pixel] = judged.pages[0].first + Math.floor(pixel / width) * judged.stride + (pixel % width);
  const corner = judged.pages[1].first;
  for (const cut = work.place({ left: 0, top: 0, width, height }, corner, constraints); !cut.next().done;)
    yield { done: 0, total: 1, picture: () => first };
  const taken = new Float32Array(field.length).map((_, pixel) => Number(field[pixel] >= corner));
  return {
    picture: shown.blend(field, first, false, options.blending),
    field,
    stride: shown.stride,
    pages: shown.pages,
    taken,
    margin,
  };
}
