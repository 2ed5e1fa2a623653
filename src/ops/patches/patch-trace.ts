// What a step that lays a patch looked at and decided.
import { bestDistinct, type Candidate, type CostMap, type Position, type Trace } from '../copying/steps.ts';
import { cropBitmap } from '../image/bitmap.ts';
import type { Atlas } from './atlas.ts';
import type { Place } from './patch-joiner.ts';
import type { Grid } from './patch-search.ts';
import type { Search } from './placement.ts';

/** Candidates are at least this share of the patch's side apart. */
const APART = 1 / 4;

export function traceSearch(
  search: Search,
  atlas: Atlas,
  { window, width, height, data }: Place,
  chosen: Position,
  count: number,
): Pick<Trace, 'place' | 'before' | 'maps' | 'candidates' | 'chosen' | 'eligible'> {
  const { pages, all, tried, eligible } = search.survey();
  const mapOf = ({ costs, across, down, stride }: Grid, index: number): CostMap => {
    const dense = new Float32Array(across * down);
    for (let y = 0; y < down; y++) dense.set(costs.subarray(y * stride, y * stride + across), y * across);
    const page = atlas.pages[pages[index]];
    return {
      costs: dense,
      width: across,
      height: down,
      page: pages[index],
      exemplar: { width: page.width, height: page.height, data: page.data.slice() },
      left: width >> 1,
      top: height >> 1,
      ...(search.offsets && { offsets: true }),
    };
  };
  const maps = all.map(mapOf);
  const candidateAt = ({ x, y, page }: Position): Candidate => {
    const map = maps.find((other) => other.page === page);
    const at = search.placementAt({ x, y, page }).corner - atlas.pages[page].first;
    const source = { left: at % atlas.stride, top: Math.floor(at / atlas.stride), width, height };
    const cost = map ? map.costs[y * map.width + x] : Infinity;
    return { x, y, page, cost, source, picture: cropBitmap(atlas.pages[page], source) };
  };
  const shortest = Math.min(width, height, ...maps.flatMap((map) => [map.width, map.height]));
  const best = bestDistinct(tried.map(mapOf), count, Math.max(1, Math.floor(APART * shortest)));
  return {
    place: window,
    before: { width, height, data: data.slice() },
    maps,
    candidates: best.map(candidateAt).sort((a, b) => a.cost - b.cost),
    chosen: candidateAt(chosen),
    eligible,
  };
}
