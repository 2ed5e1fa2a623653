// Positions for cards that have been given columns, and a cost that says how hard the result is to read.
import { type Box, curveMeets, unionOf, type WireEnds } from './geometry.ts';

export interface Size {
  width: number;
  height: number;
}

/** A wire between two cards, by their indices. `fromY` and `toY` are measured from the cards' tops. */
export interface Link {
  from: number;
  to: number;
  fromY: number;
  toY: number;
}

export interface Columns {
  /** The cards of each column, from the top. */
  columns: number[][];
  /** After this many columns the graph goes on in a new row, as text does. */
  perRow: number;
}

const COLUMN_GAP = 52;
const CARD_GAP = 32;
/** Between rows, for each output whose wires go on to a later row. */
const LANE_GAP = 8;
const SWEEPS = 4;
/** A wire ends this far outside its card. */
export const PORT_REACH = 5;

/** The room for the graph in a window of 1280×720. */
const VIEW = { width: 812, height: 612 };
/** No cost is charged for size from this zoom up. */
const READABLE_ZOOM = 0.65;
/** In pixels of wire. `shrinking` is for each wire, and for a graph at half the readable zoom. */
const COST = { detour: 160, crossing: 120, backwards: 500, shrinking: 900 };

export function zoomToFit({ width, height }: Size): number {
  return Math.min(VIEW.width / width, VIEW.height / height);
}

/** The tops nearest to `wanted` that keep a column's order and gaps within `room`, by pooling adjacent violators. */
function stack(wanted: number[], heights: number[], room: number): number[] {
  let total = 0;
  const offsets = heights.map((height) => (total += height + CARD_GAP) - height - CARD_GAP);
  const pools: { sum: number; count: number }[] = [];
  wanted.forEach((top, i) => {
    const pool = { sum: top - offsets[i], count: 1 };
    for (let last = pools.at(-1); last && last.sum / last.count > pool.sum / pool.count; last = pools.at(-1)) {
      pool.sum += last.sum;
      pool.count += last.count;
      pools.pop();
    }
    pools.push(pool);
  });
  const tops: number[] = [];
  for (const { sum, count } of pools)
    for (let i = 0; i < count; i++)
      tops.push(offsets[tops.length] + Math.max(0, Math.min(room + CARD_GAP - total, sum / count)));
  return tops;
}

/** Each card lies as level with the ports that it is wired to as its column allows. */
export function placeColumns({ columns, perRow }: Columns, sizes: Size[], links: Link[]): Box[] {
  const boxes = sizes.map(({ width, height }) => ({ x: 0, y: 0, width, height }));
  const rowOf: number[] = [];
  columns.forEach((column, i) => column.forEach((card) => (rowOf[card] = Math.floor(i / perRow))));
  const pulls = sizes.map((): { other: number; offset: number }[] => []);
  for (const { from, to, fromY, toY } of links) {
    if (rowOf[from] !== rowOf[to]) continue;
    pulls[from].push({ other: to, offset: toY - fromY });
    pulls[to].push({ other: from, offset: fromY - toY });
  }
  const wantedTop = (card: number): number =>
    pulls[card].reduce((sum, { other, offset }) => sum + boxes[other].y + offset, 0) / (pulls[card].length || 1);
  let top = 0;
  for (let first = 0; first < columns.length; first += perRow) {
    const row = columns.slice(first, first + perRow);
    const heights = row.map((column) => column.map((card) => sizes[card].height));
    const room = Math.max(
      ...heights.map((column) => column.reduce((sum, height) => sum + height + CARD_GAP, -CARD_GAP)),
    );
    for (let sweep = 0; sweep < SWEEPS; sweep++)
      row.forEach((column, i) =>
        stack(column.map(wantedTop), heights[i], room).forEach((y, j) => (boxes[column[j]].y = y)),
      );
    let left = 0;
    for (const column of row) {
      for (const card of column) Object.assign(boxes[card], { x: left, y: Math.round(top + boxes[card].y) });
      left += Math.ceil(Math.max(...column.map((card) => sizes[card].width))) + COLUMN_GAP;
    }
    const passing = links.filter(({ from, to }) => rowOf[from] <= first / perRow && rowOf[to] > first / perRow);
    top += room + CARD_GAP + LANE_GAP * new Set(passing.map(({ from, fromY }) => `${from} ${fromY}`)).size;
  }
  return boxes;
}

function cross(a: WireEnds, b: WireEnds): boolean {
  const straddles = ({ from, to }: WireEnds, other: WireEnds): boolean =>
    ((to.x - from.x) * (other.from.y - from.y) - (to.y - from.y) * (other.from.x - from.x)) *
      ((to.x - from.x) * (other.to.y - from.y) - (to.y - from.y) * (other.to.x - from.x)) <
    0;
  return straddles(a, b) && straddles(b, a);
}

/** The wires' length, and charges for detours, crossings, wires that run backwards, and a size that needs a small zoom. */
export function costOf(boxes: Box[], links: Link[]): number {
  const wires = links.map(({ from, to, fromY, toY }) => ({
    from: { x: boxes[from].x + boxes[from].width + PORT_REACH, y: boxes[from].y + fromY },
    to: { x: boxes[to].x - PORT_REACH, y: boxes[to].y + toY },
  }));
  let cost = COST.shrinking * (links.length + 1) * Math.max(0, READABLE_ZOOM / zoomToFit(unionOf(boxes)) - 1);
  wires.forEach((wire, i) => {
    const { from, to } = wire;
    cost += (Math.abs(to.x - from.x) + Math.abs(to.y - from.y)) / 2;
    if (to.x < from.x) cost += COST.backwards;
    else if (to.x - from.x > COLUMN_GAP && curveMeets(wire, boxes, 2, 60)) cost += COST.detour;
    for (let j = 0; j < i; j++) if (cross(wire, wires[j])) cost += COST.crossing;
  });
  return cost;
}
