// Finds room for a node among others.
import { type Box, overlaps } from './layout/geometry.ts';

/** Left between a placed node and its neighbours. It has room for the ports. */
const GAP = 24;

/** Only the nearest obstacles give places to try, which keeps a graph of thousands quick. */
const NEIGHBOURS = 40;

/** `box` itself if it covers none of `others`; otherwise the nearest that is clear of them, and within `view` if any is. */
export function freeSpot(box: Box, others: Box[], view?: Box): Box {
  if (!others.some((other) => overlaps(box, other, 0))) return box;
  const distance = ({ x, y }: Box): number => Math.hypot(x - box.x, y - box.y);
  const near = others.toSorted((a, b) => distance(a) - distance(b)).slice(0, NEIGHBOURS);
  const xs = [box.x, ...near.flatMap(({ x, width }) => [x - box.width - GAP, x + width + GAP])];
  const ys = [box.y, ...near.flatMap(({ y, height }) => [y - box.height - GAP, y + height + GAP])];
  const spots = [...new Set(xs)].flatMap((x) => [...new Set(ys)].map((y) => ({ ...box, x, y })));
  spots.sort((a, b) => distance(a) - distance(b));
  const isFree = (spot: Box): boolean => !others.some((other) => overlaps(spot, other, GAP - 1));
  const bottom = others.reduce((lowest, { y, height }) => Math.max(lowest, y + height), box.y);
  return (
    spots.find((spot) => view && contains(view, spot) && isFree(spot)) ??
    spots.find(isFree) ?? { ...box, y: bottom + GAP }
  );
}

export function contains(outer: Box, { x, y, width, height }: Box): boolean {
  return x >= outer.x && y >= outer.y && x + width <= outer.x + outer.width && y + height <= outer.y + outer.height;
}
