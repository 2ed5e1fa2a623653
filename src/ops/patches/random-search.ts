// PatchMatch's search (Barnes and others, 2009) for one patch: propagation, random starts, and ever nearer guesses.
import type { Random } from '../random.ts';
import { type Grid, placesUpTo } from './patch-search.ts';

const STARTS = 48;
/** How many of the best positions so far are searched around in each round. */
const CENTRES = 3;
const MAX_FLOAT = 3e38;
const ADJACENT = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
];

/**
 * `grid` holds penalties, infinite where a position is barred. Afterwards it holds the whole cost of the positions that
 * were tried, and infinity elsewhere. `propagated` are the positions that continue the neighbouring patches.
 */
export function searchAtRandom(
  grid: Grid,
  errorAt: (x: number, y: number) => number,
  propagated: { x: number; y: number }[],
  iterations: number,
  random: Random,
): void {
  const { costs, across, down, stride } = grid;
  const tried = new Map<number, number>();
  const attempt = (x: number, y: number): number => {
    const at = y * stride + x;
    if (x < 0 || y < 0 || x >= across || y >= down || costs[at] === Infinity) return Infinity;
    const cost = tried.get(at) ?? costs[at] + errorAt(x, y);
    tried.set(at, cost);
    return cost;
  };
  for (const { x, y } of propagated) attempt(x, y);
  for (let start = 0; start < STARTS; start++) attempt(random.below(across), random.below(down));
  if (tried.size === 0) {
    const open = placesUpTo(grid, MAX_FLOAT);
    if (open.length === 0) return;
    const at = open[random.below(open.length)];
    attempt(at % stride, Math.floor(at / stride));
  }
  for (let round = 0; round < iterations; round++) {
    for (const [at, cost] of [...tried].sort((a, b) => a[1] - b[1]).slice(0, CENTRES)) {
      let best = { x: at % stride, y: Math.floor(at / stride), cost };
      const moveBy = (dx: number, dy: number): void => {
        const next = { x: best.x + dx, y: best.y + dy, cost: attempt(best.x + dx, best.y + dy) };
        if (next.cost < best.cost) best = next;
      };
      for (let radius = Math.max(across, down); radius >= 1; radius >>= 1)
        moveBy(random.below(2 * radius + 1) - radius, random.below(2 * radius + 1) - radius);
      for (const [dx, dy] of ADJACENT) moveBy(dx, dy);
    }
  }
  costs.fill(Infinity, 0, down * stride);
  for (const [at, cost] of tried) costs[at] = cost;
}
