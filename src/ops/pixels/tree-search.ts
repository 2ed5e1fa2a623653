import type { Random } from '../random.ts';
import type { PixelLevel } from './pixel-level.ts';
import { VectorTree } from './vector-tree.ts';

/** The nearest place that the tree finds for the current pixel. Those that it looked at are added to `seen`. */
export type TreeSearch = (pixel: number, backtracks: number, seen?: number[]) => number;

/** Builds a tree of the exemplar's causal neighbourhoods, and yields `busy` now and then. */
export function* buildTree<T>(level: PixelLevel, random: Random, busy: T): Generator<T, TreeSearch, void> {
  const { planes, plan } = level;
  const { usable, size } = plan;
  const layout: { plane: number; step: number; scale: number }[] = [];
  const middle = (size.height >> 1) * size.width + (size.width >> 1);
  level.visit(middle, level.first);
  level.describe(middle, {
    addTap: (plane, dx, dy, _, weight) =>
      void layout.push({ plane, step: dy * plan.exemplar.width + dx, scale: Math.sqrt(weight) }),
  });
  if (layout.length === 0) layout.push({ plane: 0, step: 0, scale: 0 });
  const vectors = new Float32Array(usable.length * layout.length);
  layout.forEach(({ plane, step, scale }, i) =>
    usable.forEach((position, row) => (vectors[row * layout.length + i] = scale * planes[plane][position + step])),
  );
  const tree = new VectorTree(vectors, layout.length);
  for (const building = tree.build(random); !building.next().done;) yield busy;
  const query = new Float32Array(layout.length);
  return (pixel, backtracks, seen) => {
    let i = 0;
    level.describe(pixel, { addTap: (_plane, _dx, _dy, value) => void (query[i] = value * layout[i++].scale) });
    const best = usable[tree.nearest(query, backtracks, seen)];
    seen?.forEach((row, at) => (seen[at] = usable[row]));
    return best;
  };
}
