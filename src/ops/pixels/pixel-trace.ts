import { bestDistinct, type Candidate, type CostMap, type Trace } from '../copying/steps.ts';
import { cropBitmap } from '../image/bitmap.ts';
import { pixelAt } from '../patches/work.ts';
import { loadWindow, type Query } from './pixel-choice.ts';

/** What a step saw. The cost is measured everywhere, even if the step's search looked at only a few places. */
export function traceOf(query: Query, side: number, source: number, count: number): Omit<Trace, 'picked' | 'eligible'> {
  const { level, pixel, known } = query;
  const { canvas, search, plan } = level;
  const { exemplar, size } = plan;
  const radius = side >> 1;
  const windowAt = (x: number, y: number): Trace['place'] => ({
    left: x - radius,
    top: y - radius,
    width: side,
    height: side,
  });
  const place = windowAt(pixel % size.width, Math.floor(pixel / size.width));
  const { data } = level.picture();
  const before = { width: side, height: side, data: new Float32Array(3 * side * side).fill(0.5) };
  for (let at = 0; at < side * side; at++) {
    const from = pixelAt(size, place.left + (at % side), place.top + Math.floor(at / side), canvas.tile);
    if (from >= 0) before.data.set(data.subarray(3 * from, 3 * from + 3), 3 * at);
  }
  const weights = new Float32Array(side * side);
  for (const { dx, dy, weight } of canvas.neighbourOffsets) weights[(dy + radius) * side + dx + radius] = weight;

  loadWindow(query);
  const normaliser = level.normaliser(known);
  const allowed = search.excluding(canvas.continuations(0).excluded, () => search.within());
  const { positions, errors } = allowed.positions.length > 0 ? allowed : search.within();
  const { width, height } = exemplar;
  const costs = new Float32Array(width * height).fill(Infinity);
  positions.forEach((position, i) => (costs[position] = errors[i] / normaliser));
  const map: CostMap = { width, height, costs, page: 0, exemplar, left: 0, top: 0 };
  const candidateAt = (x: number, y: number, cost: number): Candidate => ({
    x,
    y,
    page: 0,
    cost,
    source: windowAt(x, y),
    picture: cropBitmap(exemplar, windowAt(x, y)),
  });
  const cost = costs[source] < Infinity ? costs[source] : search.errorAt(source) / normaliser;
  return {
    place,
    before,
    weights,
    maps: [map],
    candidates: bestDistinct([map], count, Math.min(2, radius)).map((found) =>
      candidateAt(found.x, found.y, found.cost),
    ),
    chosen: candidateAt(source % width, Math.floor(source / width), cost),
  };
}
